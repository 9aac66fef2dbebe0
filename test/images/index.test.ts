import fc from "fast-check";
import { encodeToKTX2 } from "ktx2-encoder";
import sharp from "sharp";
import { expect, it } from "vitest";
import { decodeImage, measureImage, UnreadableImage } from "../../server/images/index.js";
import { shrink } from "../../server/images/shrink.js";
import { RequestError } from "../../server/scene/errors.js";

/** As RGBA, however many channels the decoder gives. */
async function decode(bytes, maxSide = 64, isColor = false) {
  const image = await decodeImage({ name: "a", bytes }, maxSide, isColor);
  if (image.channels === 4) return image;
  const channel = (_, at) => (at % 4 === 3 ? 255 : image.pixels[at - (at >> 2)]);
  return { ...image, pixels: Uint8Array.from({ length: (4 * image.pixels.length) / 3 }, channel) };
}
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const raw = (pixels, width, channels = 4) =>
  sharp(Buffer.from(pixels), { raw: { width, height: pixels.length / channels / width, channels } });
const flat = (color) => raw(Array(256).fill(color).flat(), 16, color.length);
const distance = (pixels, color) => Math.max(...[...pixels].map((value, at) => Math.abs(value - color[at % 4])));

const ORANGE = [200, 100, 50];
const CLEAR_ORANGE = [...ORANGE, 0];
const ktx2 = (isUASTC) => {
  const imageDecoder = async () => ({
    width: 16,
    height: 16,
    data: new Uint8Array(Array(256).fill(CLEAR_ORANGE).flat()),
  });
  return encodeToKTX2(new Uint8Array(1), {
    isUASTC,
    generateMipmap: true,
    needSupercompression: isUASTC,
    imageDecoder,
  });
};
const KTX2 = [await ktx2(false), await ktx2(true)];

it.each([
  ["palette PNG", flat(ORANGE).png({ palette: true }), 1],
  ["16-bit PNG", flat(ORANGE).toColourspace("rgb16").png(), 1],
  ["JPEG", flat(ORANGE).jpeg(), 3],
  ["CMYK JPEG", flat(ORANGE).toColourspace("cmyk").jpeg(), 20],
  ["WebP", flat(ORANGE).webp({ lossless: true }), 0],
  ["GIF", flat(ORANGE).gif(), 1],
  ["TIFF", flat(ORANGE).tiff({ compression: "lzw" }), 0],
  ["AVIF", flat(ORANGE).avif({ effort: 0 }), 3],
])("decodes and shrinks %s", async (_, image, tolerance) => {
  const { width, height, pixels, isOpaque } = await decode(await image.toBuffer(), 5);
  expect([width, height, pixels.length, isOpaque]).toEqual([4, 4, 64, true]);
  expect(distance(pixels, [...ORANGE, 255])).toBeLessThanOrEqual(tolerance);
});

it.each(["b-w", "grey16"])("spreads %s over the colours", async (space) => {
  const { pixels } = await decode(await flat([90, 90, 90]).toColourspace(space).png().toBuffer());
  expect(distance(pixels, [90, 90, 90, 255])).toBeLessThanOrEqual(1);
});

it("keeps colour under an alpha of 0 when it shrinks", async () => {
  const image = await decode(await raw([200, 0, 0, 0, 0, 100, 0, 200], 2).png().toBuffer(), 1);
  expect(image).toMatchObject({ hasAlphaChannel: true, isOpaque: false, pixels: new Uint8Array([100, 50, 0, 100]) });
});

it("applies neither a colour profile nor an EXIF turn", async () => {
  const bytes = await raw([255, 0, 0, 255, 0, 0], 2, 3).withMetadata({ orientation: 6, icc: "p3" }).png().toBuffer();
  const { width, pixels } = await decode(bytes);
  // sRGB's red, as Display P3 stores it.
  expect([width, distance(pixels, [234, 51, 35, 255]) <= 1]).toEqual([2, true]);
});

it.each([16, 4])("transcodes ETC1S and UASTC at %d pixels", async (side) => {
  for (const bytes of KTX2) {
    const { pixels, isOpaque } = await decode(bytes, side);
    expect([pixels.length, isOpaque]).toEqual([4 * side * side, false]);
    expect(distance(pixels, CLEAR_ORANGE)).toBeLessThan(8);
  }
});

const bmp = (start, height, bits, rest) =>
  hex(`424d 00000000 00000000 ${start}000000 28000000 02000000 ${height} 0100 ${bits}00 ${"00".repeat(24)} ${rest}`);
const tga = (kindAndMap, bitsAndOrigin, rest) => hex(`00 ${kindAndMap} 0000 0000 0200 0200 ${bitsAndOrigin} ${rest}`);

/** Each is red and green over blue and blue. */
const PACKED = {
  "24-bit BMP": bmp("36", "02000000", "18", "ff0000 ff0000 0000 0000ff 00ff00 0000"),
  "top-down 16-bit BMP": bmp("36", "feffffff", "10", "007c e003 1f00 1f00"),
  "32-bit BMP with unfilled alpha": bmp("36", "02000000", "20", "ff000000 ff000000 0000ff00 00ff0000"),
  "4-bit BMP": bmp("42", "02000000", "04", "0000ff00 00ff0000 ff000000 22000000 01000000"),
  "24-bit TGA": tga("00 02 0000 0000 00", "18 00", "ff0000 ff0000 0000ff 00ff00"),
  "run-length TGA": tga("00 0a 0000 0000 00", "20 28", "01 0000ffff 00ff00ff 81 ff0000ff"),
  "mapped, right-to-left TGA": tga("01 01 0100 0300 18", "08 30", "0000ff 00ff00 ff0000 02 01 03 03"),
};

it.each(Object.entries(PACKED))("decodes %s", async (_, bytes) => {
  expect(Buffer.from((await decode(bytes)).pixels)).toEqual(hex("ff0000ff 00ff00ff 0000ffff 0000ffff"));
});

const STRIPES = Array.from({ length: 16 * 16 * 3 }, (_, at) => (Math.floor(at / 3) % 2) * 255);
const stripedKtx2 = () =>
  encodeToKTX2(new Uint8Array(1), {
    isUASTC: true,
    generateMipmap: true,
    isPerceptual: false,
    isNormalMap: true,
    imageDecoder: async () => ({
      width: 16,
      height: 16,
      data: await raw(STRIPES, 16, 3).ensureAlpha().raw().toBuffer(),
    }),
  });

it.each([
  ["PNG", () => raw(STRIPES, 16, 3).png().toBuffer()],
  ["PNG with alpha", () => raw(STRIPES, 16, 3).ensureAlpha().png().toBuffer()],
  ["JPEG", () => raw(STRIPES, 16, 3).jpeg({ quality: 100 }).toBuffer()],
  ["WebP", () => raw(STRIPES, 16, 3).webp({ lossless: true }).toBuffer()],
  ["TGA", () => Buffer.concat([hex("00 00 02 0000 0000 00 0000 0000 1000 1000 18 00"), Buffer.from(STRIPES)])],
  ["KTX2 with mipmaps", stripedKtx2],
])("shrinks black and white stripes in %s to half the light, or as data to half the value", async (_, encode) => {
  const bytes = await encode();
  for (const side of [8, 4]) {
    expect(distance((await decode(bytes, side, true)).pixels, [188, 188, 188, 255])).toBeLessThanOrEqual(1);
    const middle = (await decode(bytes, side)).pixels.subarray(2 * side, 2 * side + 4);
    expect(distance(middle, [128, 128, 128, 255])).toBeLessThanOrEqual(4);
  }
});

it.each([2, 3, 4])("keeps every flat colour when it shrinks %d pixels to one", async (side) => {
  for (let value = 0; value < 256; value++) {
    const source = { width: side, height: side, channels: 4, pixels: new Uint8Array(4 * side * side).fill(value) };
    expect([...shrink(source, { width: 1, height: 1 }, true).pixels]).toEqual([value, value, value, value]);
  }
});

it.each([false, true])(
  "reads a JPEG without its end marker, but not one without its pixels (progressive: %s)",
  async (progressive) => {
    const noise = Array.from({ length: 64 * 64 * 3 }, (_, at) => (at * at) % 251);
    const bytes = await raw(noise, 64, 3).jpeg({ progressive }).toBuffer();
    const { pixels } = await decode(bytes);
    const unended = bytes.subarray(0, -2);
    for (const file of [unended, bytes.subarray(0, -1), Buffer.concat([unended, Buffer.alloc(100)])]) {
      expect((await decode(file)).pixels).toEqual(pixels);
    }
    await expect(decode(bytes.subarray(0, -200))).rejects.toThrow("cut off");
  },
);

it("refuses SVG, and a huge image by its header", async () => {
  await expect(decode(Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>'))).rejects.toThrow(
    UnreadableImage,
  );
  const bytes = await raw(new Uint8Array(16385), 16385, 1).png().toBuffer();
  await expect(measureImage({ name: "a", bytes })).rejects.toMatchObject({ status: 413 });
});

it("decodes or refuses damaged and cut images", async () => {
  const files = [
    ...Object.values(PACKED),
    ...KTX2,
    await flat(ORANGE).png().toBuffer(),
    await flat(ORANGE).jpeg().toBuffer(),
  ];
  const property = fc.asyncProperty(
    fc.constantFrom(...files),
    fc.nat(),
    fc.nat(255),
    fc.boolean(),
    async (file, place, value, isCut) => {
      const at = place % file.length;
      const bytes = isCut ? file.subarray(0, at) : Buffer.from(file).fill(value, at, at + 1);
      const result = await decode(bytes).catch((error) => error);
      if (result instanceof UnreadableImage || result instanceof RequestError) return;
      expect(result.pixels).toHaveLength(4 * result.width * result.height);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
