import { encodeToKTX2 } from "ktx2-encoder";
import { expect, test } from "vitest";
import { loadTextures } from "../../server/render/textures.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { fallbackMaterial } from "../../server/scene/materials.js";
import { IDENTITY } from "../../server/scene/matrix.js";
import { parseScene } from "../../server/scene/parse.js";

const bytes = await encodeToKTX2(new Uint8Array(1), {
  isUASTC: false,
  generateMipmap: true,
  imageDecoder: async () => ({ width: 512, height: 512, data: new Uint8Array(4 * 512 * 512).fill(128) }),
});
const FACING = { azimuth: 0, elevation: 0, margin: 0 };

/** The finest level of a 512² texture on a square that fills a picture of 60 pixels. */
async function load({ alphaMode = "opaque", options = {}, slots = ["normal"], texture = {}, uvScale = 1 }) {
  const image = { name: "map", bytes };
  const mesh = {
    positions: Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
    uvs: Float32Array.of(0, 0, 1, 0, 1, 1, 0, 1).map((value) => value * uvScale),
    indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
  };
  const textures = Object.fromEntries(slots.map((slot) => [slot, { image, ...texture }]));
  const material = { ...fallbackMaterial(mesh), type: "pbr" as const, alphaMode, textures };
  const scene = parseScene({ width: 60, camera: FACING, lights: [], ...options }, DEFAULT_LIMITS);
  const { images } = await loadTextures(scene, [{ mesh, material, matrix: IDENTITY }]);
  return images.get(image);
}

test.each([
  [{}, 64],
  [{ options: { camera: { ...FACING, type: "orthographic" } } }, 64],
  [{ options: { width: 65 } }, 128],
  [{ options: { samples: 64 } }, 256],
  [{ uvScale: 0.5 }, 128],
  [{ uvScale: 2 }, 32],
  [{ uvScale: 0 }, 512],
  [{ texture: { transform: [0.25, 0, 0, 0.25, 0, 0] } }, 256],
  [{ texture: { isPixelated: true } }, 512],
  [{ texture: { minFilter: "linear" } }, 512],
  [{ slots: ["normal", "color"] }, 512],
  [{ slots: ["opacity"], alphaMode: "blend" }, 512],
  // Smeared one way: 8.5 texels a pixel, of which a slanted step may span 1 / √2.
  [{ texture: { transform: [1, 0, 0, 0, 0, 0] } }, 128],
  [{ options: { lights: undefined } }, 64],
  [{ options: { lights: undefined, width: 80 } }, 128],
  // The studio look's anisotropic filter reads the narrow way.
  [{ texture: { transform: [1, 0, 0, 0, 0, 0] }, options: { lights: undefined } }, 512],
  [{ options: { engine: "raytrace" } }, 512],
  [{ options: { camera: { position: [0, 0, 9] } } }, 512],
  [{ options: { camera: { type: "orthographic", height: 0.01 } } }, 512],
])("with %j, a KTX2 map is decoded at %i", async (change, side) => {
  expect((await load(change)).width).toBe(side);
});
