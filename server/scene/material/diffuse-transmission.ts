/** Light that scatters out of the far side of a thin surface, as through a leaf or a lampshade. */
import type { Feature } from "./feature.js";

export const diffuseTransmission = {
  extension: "KHR_materials_diffuse_transmission",
  parameters: {
    diffuseTransmission: { default: 0, gltf: { key: "diffuseTransmissionFactor", range: "unit" } },
    diffuseTransmissionColor: { default: [1, 1, 1], gltf: { key: "diffuseTransmissionColorFactor", range: "unit" } },
  },
  slots: {
    diffuseTransmission: { encoding: "alpha", gltf: { key: "diffuseTransmissionTexture" } },
    diffuseTransmissionColor: { encoding: "srgb", gltf: { key: "diffuseTransmissionColorTexture" } },
  },
} satisfies Feature;
