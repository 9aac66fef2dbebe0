/** The soft rim of light on cloth. */
import type { Feature } from "./feature.js";

export const sheen = {
  extension: "KHR_materials_sheen",
  parameters: {
    sheenColor: { default: [0, 0, 0], gltf: { key: "sheenColorFactor", range: "unit" } },
    sheenRoughness: { default: 0, gltf: { key: "sheenRoughnessFactor", range: "unit" } },
  },
  slots: {
    sheenColor: { encoding: "srgb", gltf: { key: "sheenColorTexture" } },
    sheenRoughness: { encoding: "alpha", gltf: { key: "sheenRoughnessTexture" } },
  },
} satisfies Feature;
