import { readFileSync } from "node:fs";
import fc from "fast-check";
import sharp from "sharp";
import { expect, it } from "vitest";
import { decodeImage, UnreadableImage } from "../../server/images/index.js";
import { RequestError } from "../../server/scene/errors.js";

const NAMES = ["bc1", "bc2", "bc3", "bc4", "bc5", "bc5-signed", "bc7", "rgba"];
const file = (name) => readFileSync(new URL(`dds/${name}`, import.meta.url));
const decode = (bytes) => decodeImage({ name: "a.dds", bytes }, 4096);
/** A copy of `bytes` with some 32-bit fields of the header changed. */
function edited(bytes, fields) {
  const copy = Buffer.from(bytes);
  for (const [at, value] of Object.entries(fields)) copy.writeUInt32LE(value, Number(at));
  return copy;
}
const onePixel = (fields, data) =>
  Buffer.concat([edited(file("bc1.dds").subarray(0, 128), { 12: 1, 16: 1, ...fields }), Buffer.from(data, "hex")]);

it.each(NAMES)("decodes %s as Pillow does", async (name) => {
  const { pixels } = await decode(file(`${name}.dds`));
  const expected = await sharp(file(`${name}.png`))
    .raw()
    .toBuffer();
  expect(pixels).toHaveLength(expected.length);
  // Pillow leaves BC5's blue empty, and rounds down where only BC7 is specified exactly.
  const errors = expected.map((value, at) =>
    name.startsWith("bc5") && at % 4 === 2 ? 0 : Math.abs(value - pixels[at]),
  );
  expect(Math.max(...errors)).toBeLessThanOrEqual(name === "bc7" ? 0 : 1);
});

it("completes a BC5 normal to a length of 1", async () => {
  const { pixels } = await decode(
    onePixel({ 84: Buffer.from("BC5U").readUInt32LE() }, "cccc0000000000008080000000000000"),
  );
  // x is 0.6 and y is 0, so z is 0.8.
  expect([...pixels].map((value) => Math.round(value / 12.75) / 10 - 1)).toEqual(
    [0.6, 0, 0.8, 1].map((value) => expect.closeTo(value)),
  );
});

it.each([
  ["BGRA", { 80: 0x41, 88: 32, 92: 0xff0000, 96: 0xff00, 100: 0xff, 104: 0xff000000 }, "10203040", "30201040"],
  ["BGR", { 80: 0x40, 88: 24, 92: 0xff0000, 96: 0xff00, 100: 0xff }, "102030", "302010ff"],
  ["RGB 565", { 80: 0x40, 88: 16, 92: 0xf800, 96: 0x7e0, 100: 0x1f }, "e0ff", "ffff00ff"],
  ["grey and alpha", { 80: 0x20001, 88: 16, 92: 0xff, 104: 0xff00 }, "1020", "10101020"],
  ["premultiplied DXT2", { 84: Buffer.from("DXT2").readUInt32LE() }, "88888888888888880080008000000000", "f8000088"],
])("decodes %s", async (_, fields, data, expected) => {
  expect(Buffer.from((await decode(onePixel(fields, data))).pixels).toString("hex")).toBe(expected);
});

it("names a format that it does not read, and refuses sizes that the bytes cannot fill", async () => {
  await expect(decode(edited(file("bc7.dds"), { 128: 95 }))).rejects.toThrow("BC6H");
  await expect(decode(edited(file("bc1.dds"), { 12: 8192, 16: 16384 }))).rejects.toThrow("cut off");
  await expect(decode(edited(file("bc1.dds"), { 12: 2 ** 31 }))).rejects.toMatchObject({ status: 413 });
});

it("decodes or refuses damaged and cut files", async () => {
  const files = [...NAMES.map((name) => file(`${name}.dds`)), onePixel({ 80: 0x41, 88: 32, 92: 0xff }, "10203040")];
  const edits = fc.array(fc.tuple(fc.nat(131), fc.nat(255)), { maxLength: 4 });
  const property = fc.asyncProperty(fc.constantFrom(...files), edits, fc.nat(600), async (good, changes, length) => {
    const bytes = Buffer.from(good);
    for (const [at, value] of changes) bytes[at] = value;
    const result = await decode(length < 300 ? bytes.subarray(0, length) : bytes).catch((error) => error);
    if (result instanceof UnreadableImage || result instanceof RequestError) return;
    expect(result.pixels).toHaveLength(4 * result.width * result.height);
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});
