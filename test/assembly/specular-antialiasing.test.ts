import sharp from "sharp";
import { expect, it, vi } from "vitest";
import { toGlb } from "../../bench/scenes/files.js";
import { knot } from "../../bench/scenes/knot.js";
import { filteringOf } from "../../server/render/filtering.js";
import { expectSamePicture } from "../support/compare.js";
import { picture } from "../support/picture.js";

vi.mock("../../server/render/filtering.js", { spy: true });

const STAGE = { ambientOcclusion: false, groundShadow: false };
const SQUARE = {
  positions: Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
  normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1),
  uvs: Float32Array.of(0, 0, 1, 0, 1, 1, 0, 1),
  indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
};

async function unfiltered(model, options) {
  vi.mocked(filteringOf).mockImplementation(({ lights }) => ({
    maxAnisotropy: 8,
    antialiasesSpecular: false,
    mergesFragments: !lights,
  }));
  return picture(model, options).finally(() => vi.mocked(filteringOf).mockReset());
}

function metal(mesh, roughness, image?) {
  return toGlb(mesh, (material, document) => {
    material.setBaseColorFactor([0.2, 0.2, 0.2, 1]).setMetallicFactor(1).setRoughnessFactor(roughness);
    if (image) material.setNormalTexture(document.createTexture().setImage(image).setMimeType("image/png"));
  });
}

/** Matt black under a coat, which takes the roughness and the normal map. */
async function clearcoat(mesh, roughness, image?) {
  const glb = Buffer.from(await metal(mesh, roughness, image));
  const jsonEnd = 20 + glb.readUInt32LE(12);
  const gltf = JSON.parse(glb.toString("utf8", 20, jsonEnd));
  gltf.buffers[0].uri = `data:application/octet-stream;base64,${glb.toString("base64", jsonEnd + 8)}`;
  const coat = { clearcoatFactor: 1, clearcoatRoughnessFactor: roughness };
  gltf.materials[0] = {
    pbrMetallicRoughness: { baseColorFactor: [0, 0, 0, 1] },
    extensions: { KHR_materials_clearcoat: { ...coat, clearcoatNormalTexture: gltf.materials[0].normalTexture } },
  };
  return Buffer.from(JSON.stringify({ ...gltf, extensionsUsed: ["KHR_materials_clearcoat"] }));
}

const FINISHES = Object.entries({ metal, clearcoat });

/** A normal map of 256² texels, with this red byte in each column. */
function normalMap(red: (column: number) => number) {
  const texels = Uint8Array.from({ length: 3 * 256 * 256 }, (_, at) => [red((at / 3) % 256), 128, 245][at % 3]);
  return sharp(texels, { raw: { width: 256, height: 256, channels: 3 } })
    .png()
    .toBuffer();
}

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
const minus = (a, b) => Array.from(a, (value: number, at) => value - b[at]);
/** Leaves out the outline, whose error is one of coverage. */
const errorIn = ({ data }, truth) => minus(data, truth).map((error, at) => (truth[at | 3] === 255 ? error : 0));

it.each(FINISHES)("brings a turning %s knot closer to 64 samples, with less flicker", async (_, finish) => {
  const model = await finish(knot(1_600), 0.1);
  const [before, after] = [[], []];
  for (const azimuth of [30, 31, 32]) {
    const options = { ...STAGE, width: 96, camera: { azimuth } };
    const { data } = await unfiltered(model, { ...options, samples: 64 });
    before.push(errorIn(await unfiltered(model, options), data));
    after.push(errorIn(await picture(model, options), data));
  }
  const flicker = (errors) => rms(errors.slice(1).flatMap((error, frame) => minus(error, errors[frame])));
  expect(rms(after.flat())).toBeLessThan(0.95 * rms(before.flat()));
  expect(flicker(after)).toBeLessThan(0.85 * flicker(before));
});

/** A wide view of the square, in which it reflects much of the studio. */
const WIDE = { ...STAGE, width: 32, camera: { azimuth: 0, elevation: 0, fov: 120 } };

it.each(FINISHES)("turns ridges that are too fine to see into the %s's roughness", async (_, finish) => {
  const ridges = await normalMap((column) => (column % 2 ? 147 : 108));
  // The ridges' slopes are ±x / z, and an eighth of their variance is added to α².
  const variance = ((2 * 147 - 255) / (2 * 245 - 255)) ** 2;
  const model = await finish(SQUARE, 0.1, ridges);
  const rougher = await finish(SQUARE, (0.1 ** 4 + variance / 8) ** 0.25, ridges);
  const expected = await unfiltered(rougher, WIDE);
  await expectSamePicture(await picture(model, WIDE), expected, { levels: 1 });
  await expect(expectSamePicture(await unfiltered(model, WIDE), expected, { levels: 8 })).rejects.toThrow();
});

it("leaves a flat mirror sharp, even under a normal map that is tilted and not of unit length", async () => {
  for (const image of [undefined, await normalMap(() => 150)]) {
    const model = await metal(SQUARE, 0, image);
    await expectSamePicture(await picture(model, WIDE), await unfiltered(model, WIDE), { levels: 1 });
  }
});

it("leaves the plain equation alone", async () => {
  const model = await metal(knot(1_600), 0.1);
  const options = { width: 64, lights: [{ type: "directional", direction: [-1, -1, -1] }] };
  await expectSamePicture(await picture(model, options), await unfiltered(model, options));
});
