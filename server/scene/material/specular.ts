/** The strength and colour of a dielectric's reflection. */
import type { CoreContext, Feature, Rgb } from "./feature.js";

export interface Specular {
  specularFactor: number;
  specularColor: Rgb;
  specularGlossiness?: Rgb;
}

export const specular = {
  extension: "KHR_materials_specular",
  parameters: {
    specularFactor: { default: 1, gltf: { key: "specularFactor", range: "unit" } },
    specularColor: { default: [1, 1, 1], gltf: { key: "specularColorFactor", range: "positive" } },
  },
  slots: {
    specular: { encoding: "alpha", gltf: { key: "specularTexture" } },
    specularColor: { encoding: "srgb", gltf: { key: "specularColorTexture" } },
  },
  toCore: ({ specularFactor, specularColor, specularGlossiness }: Specular, { ior }: CoreContext) => ({
    specularFactor,
    F0: specularGlossiness ?? (specularColor.map((channel) => channel * ((ior - 1) / (ior + 1)) ** 2) as Rgb),
  }),
} satisfies Feature;
