/** The share of light that passes through the surface, as through glass. */
import type { Feature } from "./feature.js";

export const transmission = {
  extension: "KHR_materials_transmission",
  parameters: {},
  sharedParameters: { transmission: { default: 0, gltf: { key: "transmissionFactor", range: "unit" } } },
  slots: { transmission: { encoding: "linear", gltf: { key: "transmissionTexture" } } },
} satisfies Feature;
