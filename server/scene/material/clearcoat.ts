/** A clear varnish over everything else, with a roughness and a normal of its own. */
import type { Feature } from "./feature.js";

export const clearcoat = {
  extension: "KHR_materials_clearcoat",
  parameters: {
    clearcoat: { default: 0, gltf: { key: "clearcoatFactor", range: "unit" } },
    clearcoatRoughness: { default: 0, gltf: { key: "clearcoatRoughnessFactor", range: "unit" } },
    clearcoatNormalScale: { default: 1 },
  },
  slots: {
    clearcoat: { encoding: "linear", gltf: { key: "clearcoatTexture" } },
    clearcoatRoughness: { encoding: "linear", gltf: { key: "clearcoatRoughnessTexture" } },
    clearcoatNormal: { encoding: "linear", gltf: { key: "clearcoatNormalTexture", scale: "clearcoatNormalScale" } },
  },
} satisfies Feature;
