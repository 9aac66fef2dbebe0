// KHR_materials_dispersion: a solid bends blue light more than red.
import { Material } from "../../scene/material";
import { Parameter } from "../../scene/pbr";

/** The extension's `dispersion` is this over the Abbe number, V = (n_d − 1) / (n_F − n_C). */
const ABBE_SCALE: f32 = 20;

/** The index of refraction for red (0), green (1) or blue (2). Green has `ior`, midway between the other two. */
export function channelIor(material: Material, channel: i32): f32 {
  if (!material.disperses) return material.ior;
  const spread = ((material.ior - 1) * material.pbr.scalar(Parameter.Dispersion)) / ABBE_SCALE;
  return max<f32>(1, material.ior + 0.5 * spread * f32(channel - 1));
}
