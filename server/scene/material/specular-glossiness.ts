/** glTF's older model. It replaces keys of the base, so the glTF reader maps it by hand. */
import type { Feature, Rgb } from "./feature.js";

export const specularGlossiness = {
  parameters: {
    /** If set, this is F0, `color` is the diffuse colour, and glossiness is 1 − `roughness`. */
    specularGlossiness: { default: undefined as Rgb | undefined },
  },
  slots: { specularGlossiness: { encoding: "srgb" } },
  // `specular` hands over F0.
  toCore: () => ({}),
} satisfies Feature;
