import fc from "fast-check";
import { HDRLoader } from "three/examples/jsm/loaders/HDRLoader.js";
import { describe, expect, it } from "vitest";
import { readHdr } from "../../server/images/hdr.js";
import { grid, HDR_HEADER, hdrBytes, hdrFile } from "../support/hdr.js";

function decode(bytes: Uint8Array) {
  const hdr = readHdr(bytes);
  const rows = grid(hdr.width, hdr.height, () => []);
  for (const [line, rgb] of hdr.scanlines()) {
    for (let i = 0; 3 * i < rgb.length; i++) {
      const [x, y] = hdr.isTransposed ? [line, i] : [i, line];
      rows[y][x] = [...rgb.subarray(3 * i, 3 * i + 3)];
    }
  }
  return rows;
}

const refusal = (code: string, words: string) =>
  expect.objectContaining({ code, detail: expect.stringContaining(words) });
const ROWS = grid(12, 9, (x, y) => [x, y, 16]);
const COLUMNS = grid(9, 12, (y, x) => ROWS[y][x]);

describe("the Radiance reader", () => {
  it("gives back what was written, flat or in runs", () => {
    const color = fc.array(fc.constantFrom(0, 0.5, 3, 40), { minLength: 3, maxLength: 3 });
    const property = fc.property(fc.array(color, { minLength: 1, size: "large" }), fc.boolean(), (row, isFlat) => {
      expect(decode(hdrFile([row, row], { isFlat }))).toEqual([row, row]);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("agrees with three.js, which scales by 255 where Radiance scales by 256", () => {
    const FLOAT_TYPE = 1015;
    const { data } = new HDRLoader().setDataType(FLOAT_TYPE).parse(hdrFile(ROWS).buffer);
    const theirs = [...data].filter((_, i) => i % 4 < 3).map((value) => Math.round((value * 255) / 256));
    expect(decode(hdrFile(ROWS)).flat(2)).toEqual(theirs);
  });

  it.each([
    ["-Y 9 +X 12", ROWS],
    ["+Y 9 +X 12", ROWS.toReversed()],
    ["-Y 9 -X 12", ROWS.map((row) => row.toReversed())],
    ["+Y 9 -X 12", ROWS.map((row) => row.toReversed()).toReversed()],
    ["+X 12 -Y 9", COLUMNS],
    ["-X 12 -Y 9", COLUMNS.toReversed()],
    ["+X 12 +Y 9", COLUMNS.map((column) => column.toReversed())],
    ["-X 12 +Y 9", COLUMNS.map((column) => column.toReversed()).toReversed()],
  ])("reads the orientation %s", (size, lines) => {
    expect(decode(hdrFile(lines, { size: `${size}\n` }))).toEqual(ROWS);
  });

  it.each([
    ["#?RGBE\n\n", "-Y 9 +X 12\n"],
    ["\ufeff#?RADIANCE\r\n# caf\u00e9\r\nFORMAT=32-bit_rle_rgbe\r\n\r\n", "-Y 9 +X 12\r\n"],
    ["#?RADIANCE\nGAMMA=1\nEXPOSURE=1.0\nFORMAT=32-bit_rle_rgbe \n\n", " -y  9 +x 12 \n"],
  ])("reads the header %j", (header, size) => {
    expect(decode(hdrFile(ROWS, { header, size }))).toEqual(ROWS);
  });

  it("reads the old run-length coding", () => {
    const bytes = hdrBytes(`${HDR_HEADER}-Y 1 +X 260\n`, [128, 64, 0, 129, 1, 1, 1, 3, 1, 1, 1, 1]);
    expect(decode(bytes)).toEqual(grid(260, 1, () => [1, 0.5, 0]));
  });

  it("turns equal XYZ into white", () => {
    const [[white]] = decode(hdrFile([[[1, 1, 1]]], { header: HDR_HEADER.replace("rgbe", "xyze") }));
    expect(white).toEqual([0, 1, 2].map(() => expect.closeTo(1, 3)));
  });

  it.each([true, false])("refuses every truncation (flat: %s)", (isFlat) => {
    const bytes = hdrFile(ROWS, { isFlat });
    for (let length = 0; length < bytes.length; length++) {
      expect(() => decode(bytes.subarray(0, length))).toThrow(expect.objectContaining({ status: 422 }));
    }
  });

  it.each([
    ["<html>", [], "#?RADIANCE"],
    ["#?RADIANCE\nFORMAT=ascii\n\n-Y 1 +X 1\n", [], '"ascii"'],
    [`${HDR_HEADER}-Y 1 +Y 1\n`, [], '"-Y 1 +Y 1"'],
    [`${HDR_HEADER}-Y 0 +X 8\n`, [], "no pixels"],
    [`${HDR_HEADER}-Y 1 +X 8\n`, [2, 2, 0, 8, 137, 5], "scanline 1"],
    [`${HDR_HEADER}-Y 1 +X 8\n`, [2, 2, 0, 8, 0, 0], "do not add up"],
  ])("names what is wrong with %j %j", (text, data, words) => {
    expect(() => decode(hdrBytes(text, data))).toThrow(refusal("unreadable_model", words));
  });

  it("refuses a huge picture from its header", () => {
    expect(() => readHdr(hdrBytes(`${HDR_HEADER}-Y 20000 +X 20000\n`))).toThrow(refusal("limit_exceeded", "20000"));
  });
});
