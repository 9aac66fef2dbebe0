import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { recycle } from "../../../server/formats/index.js";
import { FALLBACK_COLOR } from "../../../server/scene/materials.js";
import { IDENTITY } from "../../../server/scene/matrix.js";
import { binaryStl, corners, outcome, read, TETRAHEDRON, textStl } from "../support.js";

const text = textStl();
const EXPECTED = TETRAHEDRON.flat();
const coordinates = async (content) => corners(await read(content)).flat();

describe("text STL", () => {
  it.each(
    Object.entries({
      capitals: text.toUpperCase(),
      CRLF: text.replaceAll("\n", "\r\n"),
      CR: text.replaceAll("\n", "\r"),
      "one line": text.replaceAll("\n", " "),
      "tabs and blank lines": `\n\n${text.replaceAll(" ", "\t").replaceAll("\n", "\n\n")}`,
      "a byte-order mark": `\ufeff${text}`,
      "UTF-16": Buffer.from(`\ufeff${text}`, "utf16le"),
      "unmarked big-endian UTF-16": Buffer.from(text, "utf16le").swap16(),
      "a code page": Buffer.from(text.replace("part", "pièce"), "latin1"),
      "a name padded with zeros": text.replace("part", "part\0\0\0"),
      "a name of keywords": text.replace("part", "facet normal vertex 1 2 3"),
      "decimal commas": text.replaceAll(".", ","),
      exponents: textStl(TETRAHEDRON, (value) => value.toExponential(6)),
      "no normals": text.replaceAll(" normal 0 0 0", ""),
      "spaced keywords": text.replaceAll("end", "end "),
      "several solids": textStl(TETRAHEDRON.slice(0, 1)) + textStl(TETRAHEDRON.slice(1)),
    }),
  )("is read with %s", async (_, content) => expect(await coordinates(content)).toEqual(EXPECTED));

  it("cuts a longer loop into a fan", async () => {
    const points = corners(await read(textStl([[0, 0, 0, 1, 0, 0, 2, 1, 0, 3, 3, 0, 4, 9, 0]])));
    expect(points.map(([x]) => x)).toEqual([0, 1, 2, 0, 2, 3, 0, 3, 4]);
  });

  it("names a mix of decimal marks", async () => {
    expect(await outcome(read(text.replace("1.5", "1,500")))).toMatch(/Line 6 .*1,500.*decimal commas/);
  });

  it("leaves ordinary coordinates where they are", async () => {
    expect((await read(text)).parts[0].matrix).toBe(IDENTITY);
  });

  it.each([
    [0.001, 5e6],
    [1e50, 0],
    [1e-50, 0],
  ])("keeps the detail of a model of size %d at %d", async (size, offset) => {
    const facets = TETRAHEDRON.map((facet) => facet.map((value) => value * size + offset));
    const got = await coordinates(textStl(facets));
    for (const [at, value] of EXPECTED.entries()) expect((got[at] - offset) / size).toBeCloseTo(value, 5);
  });

  it("reports every truncation before the closing line", async () => {
    for (let length = "solid".length; length < text.indexOf("endsolid") + 7; length++) {
      const cut = text.slice(0, length);
      if (cut.trim().endsWith("endfacet")) expect((await read(cut)).warnings[0]).toContain("cut off");
      else expect(await outcome(read(cut)), cut).toMatch(/^unreadable_model: .*cut off/);
    }
  });
});

describe("binary STL", () => {
  it.each(["", "solid part\n", "{", "glTF", "%PDF-"])("is read with the header %j", async (header) => {
    expect(await coordinates(binaryStl(TETRAHEDRON, { header }))).toEqual(EXPECTED);
  });

  it("keeps every number", async () => {
    const facets = fc.array(fc.array(fc.float({ noNaN: true }), { minLength: 9, maxLength: 9 }), { minLength: 1 });
    const property = fc.asyncProperty(facets, async (sent) => {
      expect([...(await read(binaryStl(sent))).parts[0].mesh.positions]).toEqual(sent.flat());
    });
    await fc.assert(property, { seed: 3 });
  });

  it("reports every truncation", async () => {
    const bytes = binaryStl(TETRAHEDRON, { header: "solid part" });
    for (let length = 5; length < bytes.length; length++) {
      const expected = length < 134 ? /cut off/ : /^unreadable_model: .*cut off.*promises 4 triangles/;
      expect(await outcome(read(bytes.subarray(0, length)))).toMatch(expected);
    }
  });

  it("trusts the size over a count of 0, and never a count over the size", async () => {
    const bytes = binaryStl();
    bytes.writeUInt32LE(0, 80);
    expect(await coordinates(bytes)).toEqual(EXPECTED);
    bytes.writeUInt32LE(2 ** 32 - 1, 80);
    expect(await outcome(read(bytes))).toContain("promises 4294967295 triangles");
    expect(await coordinates(Buffer.concat([binaryStl(), Buffer.from("\r\n")]))).toEqual(EXPECTED);
  });

  const header = "COLOR=\x00\xff\x00\xff";
  const [RED, GREEN, BLUE] = [0, 1, 2].map((channel) => [0, 1, 2, 3].map((at) => Number(at === channel || at === 3)));
  const partWith = async (options) => (await read(binaryStl(TETRAHEDRON, options))).parts[0];
  const facetColor = ({ mesh }, facet) => [...mesh.colors.subarray(12 * facet + 8, 12 * facet + 12)];

  it("reads Materialise colours", async () => {
    expect((await partWith({ header })).material.color).toEqual(GREEN);
    const part = await partWith({ header, attributes: [31, 0x8000, 31 << 10] });
    expect([0, 1, 2].map((facet) => facetColor(part, facet))).toEqual([RED, GREEN, BLUE]);
    expect(part.material.color).toEqual([1, 1, 1, 1]);
  });

  it("reads VisCAM colours, and no colour from other attributes", async () => {
    const part = await partWith({ attributes: [0x8000 | 31, 0xfc00] });
    expect([0, 1].map((facet) => facetColor(part, facet))).toEqual([BLUE, RED]);
    expect((await partWith({ attributes: Array(4).fill(0xfc00) })).material.color).toEqual(RED);
    expect((await partWith({ attributes: [0x2020, 7] })).material.color).toEqual(FALLBACK_COLOR);
  });

  it("reuses a model's memory only once it is recycled", async () => {
    const filled = (value, count) => read(binaryStl(Array(count).fill(Array(9).fill(value))));
    const [first, second] = [await filled(1, 31_000), await filled(2, 31_000)];
    expect(first.parts[0].mesh.positions[0]).toBe(1);
    recycle(second.parts);
    const { positions } = (await filled(3, 30_000)).parts[0].mesh;
    expect(positions.buffer === second.parts[0].mesh.positions.buffer).toBe(true);
    expect([positions.length, positions.every((value) => value === 3)]).toEqual([270_000, true]);
  });
});

it.each([[text], [binaryStl()]])("holds both forms to the triangle limit (%#)", async (content) => {
  expect(await outcome(read(content, { maxTriangles: 4 }))).toBe("read");
  expect(await outcome(read(content, { maxTriangles: 3 }))).toMatch(/^limit_exceeded: .*limit is 3/);
});

it.each([
  ["may be colours", { attributes: [0x001f, 0x03e0] }],
  ['"MATERIAL="', { header: "MATERIAL=abcdefghijkl" }],
])("warns of colour that is left out: %s", async (text, options) => {
  expect((await read(binaryStl(undefined, options))).warnings).toEqual([expect.stringContaining(text)]);
});
