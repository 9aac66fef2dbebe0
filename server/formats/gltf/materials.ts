import { DEFAULT_MATERIAL } from "../../scene/materials.js";
import type { Material, Vec3 } from "../../scene/model.js";
import type { GltfMaterial } from "./schema.js";

/** The share of light that a non-metal reflects head on, in glTF. */
const DIELECTRIC_REFLECTANCE = 0.04;
const MAX_SHININESS = 256;

/**
 * The nearest Blinn-Phong material. Metals keep their diffuse colour, because with nothing to reflect they would be
 * black. A factor that scales a texture means little without it, so a middling value stands in.
 */
export function toMaterial(source: GltfMaterial): Material {
  const pbr = source.pbrMetallicRoughness;
  const [red, green, blue] = pbr.baseColorFactor.map(clampUnit);
  const metallic = pbr.metallicRoughnessTexture ? 0 : clampUnit(pbr.metallicFactor);
  const roughness = clampUnit(pbr.roughnessFactor) * (pbr.metallicRoughnessTexture ? 0.5 : 1);
  // Matches the width of the microfacet lobe (Walter et al., 2007), where alpha is the square of roughness.
  const shininess = Math.min(Math.max(2 / roughness ** 4 - 2, 1), MAX_SHININESS);
  const specular = [red, green, blue].map((channel) => {
    const reflectance = DIELECTRIC_REFLECTANCE * (1 - metallic) + channel * metallic;
    // A tighter highlight is a brighter one, up to a level that leaves the diffuse colour visible.
    return Math.min((reflectance * (shininess + 2)) / 8, Math.max(reflectance, 0.5) * (1 - roughness));
  });
  const isUnlit = source.extensions?.KHR_materials_unlit !== undefined;
  const strength = source.extensions?.KHR_materials_emissive_strength?.emissiveStrength ?? 1;
  const glow = isUnlit || source.emissiveTexture ? 0 : Math.max(strength, 0);
  return {
    ...DEFAULT_MATERIAL,
    type: isUnlit ? "unlit" : "phong",
    color: [red, green, blue, 1],
    emissive: source.emissiveFactor.map((channel) => clampUnit(channel) * glow) as Vec3,
    side: source.doubleSided ? "double" : "front",
    specular: specular as Vec3,
    shininess,
    highlight: "halfway",
  };
}

function clampUnit(value: number): number {
  return Math.min(Math.max(value, 0), 1);
}
