import fc from "fast-check";
import sharp from "sharp";
import { expect, test, vi } from "vitest";
import { toGlb } from "../../bench/scenes/files.js";
import { knot } from "../../bench/scenes/knot.js";
import { encoded, pattern, withUvs } from "../../bench/scenes/texture.js";
import * as detail from "../../server/render/texture-detail.js";
import { picture } from "../support/picture.js";
import { SQUARE, wearing } from "../support/textured.js";

const FACING = { type: "orthographic", azimuth: 0, elevation: 0, margin: 0 };

const rawImage = (width, height, channels, value) =>
  sharp(
    Uint8Array.from({ length: width * height * channels }, (_, at) => value(at)),
    { raw: { width, height, channels } },
  );

/** The PSNR against the picture with every level, and the fewest levels that any image was spared. */
async function againstFullSize(model, options) {
  const spare = vi.spyOn(detail, "levelsToSkip");
  const reduced = await picture(model, options);
  const spared = spare.mock.results.map(({ value }) => value);
  spare.mockReturnValue(0);
  const full = await picture(model, options);
  spare.mockRestore();
  expect(spared).not.toEqual([]);
  const errors = full
    .where(() => true)
    .flatMap(([x, y]) => [0, 1, 2].map((k) => full.at(x, y)[k] - reduced.at(x, y)[k]));
  const meanSquare = errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length;
  return { psnr: 10 * Math.log10(255 ** 2 / meanSquare), spared: Math.min(...spared) };
}

test.each(["png", "jpeg"])("a fine checker in a %s gives half the light of white", async (format) => {
  const image = rawImage(512, 512, 1, (at) => 255 * ((at + (at >> 9)) % 2)).toFormat(format, { quality: 100 });
  const model = await wearing(SQUARE, { BaseColor: await image.toBuffer() });
  const drawn = await picture(model, {
    width: 30,
    camera: FACING,
    lights: [{ type: "ambient" }],
    material: { shininess: 1 },
    transfer: "linear",
  });
  expect(Math.abs(drawn.at(15, 15)[0] - 127.5)).toBeLessThan(2);
});

test.each([
  ["png", { width: 64, environment: "studio", lights: [] }],
  ["jpeg", { width: 16 }],
  [
    "jpeg",
    {
      width: 64,
      engine: "scanline",
      samples: 16,
      lights: [{ type: "directional", direction: [-1, -1, -1], intensity: 3 }],
    },
  ],
])(
  "five %s maps on a knot look the same without their finest levels, with %j",
  async (format, options) => {
    const slots = ["BaseColor", "MetallicRoughness", "Normal", "Occlusion", "Emissive"];
    const images = await Promise.all(slots.map(async (slot, k) => [slot, await encoded(pattern(1024, k + 1), format)]));
    const model = await wearing(withUvs(knot(6_400)), Object.fromEntries(images));
    const { psnr, spared } = await againstFullSize(model, { ...options, background: "black" });
    expect(spared).toBeGreaterThanOrEqual(1);
    expect(psnr).toBe(Infinity);
  },
  30_000,
);

test("noise of any size and channels looks the same, as colour and as data", async () => {
  const cases = fc.record({
    width: fc.integer({ min: 200, max: 400 }),
    height: fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 200, max: 400 })),
    channels: fc.constantFrom(1, 2, 3, 4),
    size: fc.integer({ min: 12, max: 48 }),
    lights: fc.constantFrom(undefined, [{ type: "ambient" }]),
  });
  const property = fc.asyncProperty(cases, async ({ width, height, channels, size, lights }) => {
    const image = await rawImage(width, height, channels, (at) => Math.imul(at * at, 0x9e3779b1) >>> 24)
      .png()
      .toBuffer();
    const model = await wearing(SQUARE, { BaseColor: image, Occlusion: image });
    const options = { width: size, camera: FACING, background: "black", ...(lights && { lights }) };
    const { psnr, spared } = await againstFullSize(model, options);
    if (height > 3) expect(spared).toBeGreaterThanOrEqual(1);
    expect(psnr).toBe(Infinity);
  });
  await fc.assert(property, { seed: 1, numRuns: 16 });
}, 30_000);

test("a texture that is squeezed one way shows the levels that anisotropic filtering reads", async () => {
  const mesh = { ...SQUARE, uvs: SQUARE.uvs.map((value, at) => (at % 2 ? value : 6 * value)) };
  const stripes = rawImage(512, 512, 1, (at) => 255 * ((at >> 13) % 2));
  const model = await wearing(mesh, { BaseColor: await stripes.png().toBuffer() });
  const { psnr, spared } = await againstFullSize(model, { width: 100, camera: FACING, background: "black" });
  expect(spared).toBe(1);
  expect(psnr).toBe(Infinity);
});

test("a small part that takes its colour from one texel keeps it", async () => {
  const patch = SQUARE.positions.map((value, at) => (at % 3 === 2 ? 0.01 : 0.5 + 0.02 * value));
  const mesh = {
    positions: Float32Array.of(...SQUARE.positions, ...patch),
    normals: Float32Array.of(...SQUARE.normals, ...SQUARE.normals),
    uvs: Float32Array.of(...SQUARE.uvs, ...Array(8).fill(0.5 / 512)),
    indices: Uint32Array.of(...SQUARE.indices, ...SQUARE.indices.map((index) => index + 4)),
  };
  const image = await rawImage(512, 512, 1, (at) => (at === 0 ? 255 : 0))
    .png()
    .toBuffer();
  const options = { width: 100, camera: FACING, lights: [{ type: "ambient" }], material: { shininess: 1 } };
  expect((await picture(await wearing(mesh, { BaseColor: image }), options)).at(50, 49)).toEqual([255, 255, 255, 255]);
});

test("occlusion that shares the metallic-roughness image looks as it does from a copy", async () => {
  const bytes = await encoded(pattern(64, 1), "png");
  const draw = async (occlusionOf) => {
    const model = await toGlb(SQUARE, (material, document) => {
      const create = () => document.createTexture().setImage(Buffer.from(bytes)).setMimeType("image/png");
      const packed = create();
      material.setMetallicRoughnessTexture(packed).setOcclusionTexture(occlusionOf(packed, create));
    });
    const drawn = await picture(model, { width: 32, camera: FACING });
    return drawn.where(() => true).map(([x, y]) => drawn.at(x, y));
  };
  const shared = await draw((packed) => packed);
  expect(shared).toEqual(await draw((_, create) => create()));
  expect(shared).not.toEqual(await draw(() => null));
});
