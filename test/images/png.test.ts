import { deflateSync } from "node:zlib";
import fc from "fast-check";
import sharp from "sharp";
import { expect, test } from "vitest";
import { decodeFiltered } from "../../server/images/index.js";
import { giveBack } from "../../server/parsing/buffer-pool.js";
import { picture } from "../support/picture.js";
import { SQUARE, wearing } from "../support/textured.js";

const FACING = { type: "orthographic", azimuth: 0, elevation: 0, margin: 0 };

function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

const word = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
  return Buffer.concat([word(data.length), body, word(crc32(body))]);
}

/** Any differences are a valid image, whatever the filters. Small ones give Paeth's predictor its ties. */
function png({ width = 5, channels = 3, filters = [0, 1, 2, 3, 4], spread = 256, extra = [] }) {
  const difference = (at) => ((Math.imul(at * at, 0x9e3779b1) >>> 24) % spread) - (spread >> 1);
  const row = (filter, y) => [filter, ...Array.from({ length: width * channels }, (_, at) => difference(999 * y + at))];
  const stream = deflateSync(Buffer.from(filters.flatMap(row)));
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", [...word(width), ...word(filters.length), 8, channels === 3 ? 2 : 6, 0, 0, 0]),
    ...extra,
    chunk("IDAT", stream.subarray(0, 7)),
    chunk("IDAT", stream.subarray(7)),
    chunk("IEND", []),
  ]);
}

const filtered = (bytes, needsAlpha = false) => decodeFiltered({ name: "a", bytes }, needsAlpha);

test("the core undoes every mix of filters as libpng does", async () => {
  const cases = fc.record({
    width: fc.integer({ min: 1, max: 40 }),
    channels: fc.constantFrom(3, 4),
    filters: fc.array(fc.nat(4), { minLength: 1, maxLength: 40, size: "max" }),
    spread: fc.constantFrom(5, 256),
  });
  const property = fc.asyncProperty(cases, async (shape) => {
    const bytes = png(shape);
    const interlaced = await sharp(bytes).png({ progressive: true }).toBuffer();
    expect([(await filtered(bytes)).isFiltered, await filtered(interlaced)]).toEqual([true, undefined]);
    const draw = async (BaseColor) => {
      const options = { width: 48, camera: FACING, lights: [{ type: "ambient" }], material: { shininess: 1 } };
      const drawn = await picture(await wearing(SQUARE, { BaseColor }), options);
      return drawn.where(() => true).flatMap(([x, y]) => drawn.at(x, y));
    };
    expect((await draw(bytes)).join()).toBe((await draw(interlaced)).join());
  });
  await fc.assert(property, { seed: 1, numRuns: 24 });
}, 30_000);

test("leaves to sharp a colour key, an unknown filter, and alpha that the server must see", async () => {
  expect(await filtered(png({ extra: [chunk("tRNS", [0, 0, 0, 0, 0, 0])] }))).toBeUndefined();
  expect(await filtered(png({ filters: [0, 5] }))).toBeUndefined();
  expect(await filtered(png({ channels: 4 }), true)).toBeUndefined();
  expect(await filtered(png({}), true)).toMatchObject({ isOpaque: true });
});

test("a damaged or cut file gives the same rows, or none", async () => {
  const file = png({});
  const { pixels } = await filtered(file);
  for (let at = 0; at < file.length; at++) {
    expect(await filtered(file.subarray(0, at))).toBeUndefined();
    // A size over the limit is refused when the image is measured.
    if (at >= 16 && at < 24 && at % 4 < 2) continue;
    const result = await filtered(Buffer.from(file).fill(file[at] ^ 0x11, at, at + 1));
    if (result) expect(result.pixels).toEqual(pixels);
  }
});

test("an image is inflated over one that was given back, and never over one in use", async () => {
  const shape = { width: 4000, filters: Array(100).fill(0) };
  const [first, second] = [png(shape), png({ ...shape, spread: 5 })];
  const old = (await filtered(first)).pixels;
  const fresh = (await filtered(second)).pixels;
  expect(fresh.buffer === old.buffer).toBe(false);
  giveBack(old);
  const reused = (await filtered(second)).pixels;
  expect([reused.buffer === old.buffer, Buffer.compare(reused, fresh)]).toEqual([true, 0]);
});
