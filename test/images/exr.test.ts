import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { readExr } from "../../server/images/exr/index.js";
import { readPanorama } from "../../server/images/panorama.js";
import { RequestError } from "../../server/scene/errors.js";
import { grid } from "../support/hdr.js";
import { GAIN, HEIGHT, pattern, WIDTH } from "./exr/pattern.js";

const FOLDER = new URL("exr/", import.meta.url);
const file = (name) => readFileSync(new URL(`${name}.exr`, FOLDER));
const values = (picture) => Array.from(picture.scanlines(), ([, rgb]) => [...rgb]).flat();
const decode = (bytes) => values(readExr(bytes));
const painted = (width, height, value) =>
  grid(width, height, (x, y) => [0, 1, 2].map((channel) => GAIN * value(x, y, channel))).flat(2);
const refusal = (code, words) => expect.objectContaining({ code, detail: expect.stringContaining(words) });

function worstRatio(found, expected) {
  expect(found).toHaveLength(expected.length);
  return Math.max(...found.map((value, i) => (value === expected[i] ? 0 : Math.abs(value / expected[i] - 1))));
}

/** A copy with the whole numbers at the start of an attribute's value replaced. */
function withAttribute(bytes, nameAndType, ...numbers) {
  const copy = Buffer.from(bytes);
  copy.set(Buffer.from(Int32Array.from(numbers).buffer), copy.indexOf(nameAndType) + nameAndType.length + 5);
  return copy;
}

const HALF = 2 ** -10;

describe("the OpenEXR reader", () => {
  it.each([
    ...["none", "rle", "zips", "zip", "piz", "pxr24"].map((name) => [name, HALF]),
    ...["tiled", "mipmapped", "upward", "layers", "parts"].map((name) => [name, HALF]),
    ["zip-float", 2 ** -22],
    ["pxr24-float", 2 ** -15],
  ])("reads %s.exr as it was painted", (name, precision) => {
    expect(worstRatio(decode(file(name)), painted(WIDTH, HEIGHT, pattern))).toBeLessThan(precision);
  });

  it("reads PIZ with words of 16 bits", () => {
    expect(worstRatio(decode(file("piz-float")), painted(160, HEIGHT, pattern))).toBeLessThan(2 ** -22);
  });

  // DWA rounds to a half before its exponential curve, where one step is 0.43%.
  it.each([
    ["b44", 0],
    ["b44a", 0],
    ["dwaa", 0.005],
    ["dwab", 0.005],
    ["dwaa-luminance", 0.005],
  ])("decodes %s.exr as OpenEXR does", (name, tolerance) => {
    expect(file(name)).not.toEqual(file(`${name}-decoded`));
    expect(worstRatio(decode(file(name)), decode(file(`${name}-decoded`)))).toBeLessThanOrEqual(tolerance);
  });

  it.each([
    ["luminance", WIDTH, HEIGHT, (x, y) => pattern(x, y, 1)],
    ["cropped", WIDTH, HEIGHT, (x, y, c) => (x >= 3 && x < 13 && y >= 5 && y < 25 ? pattern(x, y, c) : 0)],
    ["overscan", 10, 20, (x, y, c) => pattern(x + 3, y + 5, c)],
  ])("gives %s.exr as RGB over its display window", (name, width, height, value) => {
    expect(worstRatio(decode(file(name)), painted(width, height, value))).toBeLessThan(HALF);
  });

  it("makes NaN and negative light black, and an infinity the largest half", () => {
    const bytes = Buffer.from(file("none"));
    bytes.set(Buffer.from(Uint16Array.of(0x7e00, 0xfc00, 0xbc00, 0x7c00).buffer), bytes.length - 8);
    const reds = decode(bytes).filter((_, i) => i % 3 === 0);
    expect(reds.slice(-4)).toEqual([0, 0, 0, 65504]);
  });

  it.each([
    ["deep picture", file("deep")],
    ['only "Z"', file("depth")],
    ["cut off", file("piz").subarray(0, 3000)],
    ["compression is number 10", Buffer.from(file("zip")).fill(10, ...compressionByte())],
    ["no pixels", withAttribute(file("zip"), "dataWindow\0box2i", 5, 5, 4, 4)],
    ["tiles are 0 × 16", withAttribute(file("tiled"), "tiles\0tiledesc", 0)],
    ["subsampled", Buffer.from(file("zip")).fill(2, file("zip").indexOf("B\0") + 10, file("zip").indexOf("B\0") + 11)],
  ])("says what it does not read: %s", (words, bytes) => {
    expect(() => decode(bytes)).toThrow(refusal("unreadable_model", words));
  });

  function compressionByte() {
    const at = file("zip").indexOf("compression\0compression") + 28;
    return [at, at + 1];
  }

  it("refuses what is too large from the header alone", () => {
    for (const window of ["dataWindow", "displayWindow"]) {
      const huge = withAttribute(file("zip"), `${window}\0box2i`, 0, 0, 19999, 19999);
      expect(() => readExr(huge)).toThrow(refusal("limit_exceeded", "20000 × 20000"));
    }
    const large = withAttribute(file("tiled"), "dataWindow\0box2i", 0, 0, 15999, 7999);
    const oneTile = withAttribute(large, "tiles\0tiledesc", 16000, 8000);
    expect(() => readExr(oneTile)).toThrow(refusal("limit_exceeded", "row of blocks"));
  });

  const good = readdirSync(FOLDER).filter((name) => /(?<!-decoded|piz-float)\.exr$/.test(name));
  it.each(good)("gives finite light or a refusal for damaged copies of %s", (name) => {
    const bytes = readFileSync(new URL(name, FOLDER));
    const place = fc.oneof(fc.nat(Math.min(700, bytes.length - 1)), fc.nat(bytes.length - 1));
    const edits = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.property(edits, fc.option(place, { freq: 2 }), (changes, length) => {
      const damaged = Buffer.from(bytes);
      for (const [at, value] of changes) damaged[at] = value;
      try {
        for (const [, rgb] of readExr(damaged.subarray(0, length ?? undefined)).scanlines()) {
          if (!rgb.every((value) => value >= 0 && value < Infinity)) return false;
        }
      } catch (error) {
        if (!(error instanceof RequestError)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe("an ordinary picture as a panorama", () => {
  const flat = (channels) => sharp({ create: { width: 16, height: 8, channels, background: "rgb(188, 128, 64)" } });

  it.each([
    ["PNG", flat(3).png()],
    ["PNG with alpha", flat(4).png()],
    ["16-bit PNG", flat(3).toColourspace("rgb16").png()],
    ["JPEG", flat(3).jpeg({ quality: 100 })],
    ["WebP", flat(3).webp({ lossless: true })],
    ["AVIF", flat(3).avif({ lossless: true })],
  ])("is sRGB: %s", async (_, image) => {
    const found = values(await readPanorama(await image.toBuffer()));
    expect(worstRatio(found, grid(16, 8, () => [0.5029, 0.2159, 0.0513]).flat(2))).toBeLessThan(0.04);
  });

  it("may be grey", async () => {
    const found = values(await readPanorama(await flat(3).toColourspace("b-w").png().toBuffer()));
    expect([found.length, new Set(found).size]).toEqual([3 * 16 * 8, 1]);
  });

  it("is refused, with the cause, if it is something else, cut off or too large", async () => {
    await expect(readPanorama(Buffer.from("<svg/>"))).rejects.toThrow(refusal("unreadable_model", "OpenEXR, JPEG"));
    const png = await flat(3).png().toBuffer();
    await expect(readPanorama(png.subarray(0, 60))).rejects.toThrow(refusal("unreadable_model", "cut off"));
    const wide = await flat(3).resize(40000, 1, { fit: "fill" }).png().toBuffer();
    await expect(readPanorama(wide)).rejects.toThrow(refusal("limit_exceeded", "40000 × 1"));
  });
});
