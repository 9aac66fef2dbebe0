/** The solid behind a transmissive surface, which bends and absorbs light. */
import type { CoreContext, Feature, Rgb } from "./feature.js";

/** Stands for infinity, which a distance of zero would turn into NaN. */
const MAX_ABSORPTION = 1e30;

export interface Volume {
  thickness: number;
  attenuationDistance: number;
  attenuation: Rgb;
}

export const volume = {
  extension: "KHR_materials_volume",
  parameters: {
    /** In the mesh's units. Zero for a thin wall, which neither bends nor absorbs light. */
    thickness: { default: 1, gltf: { key: "thicknessFactor", range: "positive", default: 0 } },
    /** In the world's units, whatever the part's scale. */
    attenuationDistance: { default: Infinity, gltf: { key: "attenuationDistance", range: "distance" } },
    /** What is left of white light after `attenuationDistance` of the solid. */
    attenuation: { default: [1, 1, 1], gltf: { key: "attenuationColor", range: "unit" } },
  },
  slots: { thickness: { encoding: "linear", gltf: { key: "thicknessTexture" } } },
  toCore: (pbr: Volume, { scale }: CoreContext) => ({ thickness: pbr.thickness, absorption: absorptionOf(pbr, scale) }),
} satisfies Feature;

/** How many times each colour is halved in one of the core's units of distance. */
function absorptionOf({ attenuation, attenuationDistance }: Volume, scale: number): Rgb {
  const perUnit = (left: number): number => -Math.log2(Math.max(left, 0)) / (attenuationDistance * scale);
  return attenuation.map((left) => (left < 1 ? Math.min(perUnit(left) || 0, MAX_ABSORPTION) : 0)) as Rgb;
}
