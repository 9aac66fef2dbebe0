/** The spread of a solid's index of refraction over the spectrum, which splits white light into colours. */
import type { Feature } from "./feature.js";

export const dispersion = {
  extension: "KHR_materials_dispersion",
  parameters: {
    /** 20 over the Abbe number. */
    dispersion: { default: 0, gltf: { key: "dispersion", range: "positive" } },
  },
  slots: {},
} satisfies Feature;
