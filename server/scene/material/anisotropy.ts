/** Highlights stretched in one direction, as on brushed metal. */
import type { Feature, Rgb } from "./feature.js";

export interface Anisotropy {
  anisotropy: number;
  anisotropyRotation: number;
}

export const anisotropy = {
  extension: "KHR_materials_anisotropy",
  parameters: {
    anisotropy: { default: 0, gltf: { key: "anisotropyStrength", range: "unit" } },
    /** In radians, anticlockwise from the tangent. */
    anisotropyRotation: { default: 0, gltf: { key: "anisotropyRotation", range: "any" } },
  },
  slots: { anisotropy: { encoding: "linear", gltf: { key: "anisotropyTexture" } } },
  toCore: ({ anisotropy, anisotropyRotation: angle }: Anisotropy) => ({
    anisotropy,
    anisotropyDirection: [Math.cos(angle), Math.sin(angle), 0] as Rgb,
  }),
} satisfies Feature;
