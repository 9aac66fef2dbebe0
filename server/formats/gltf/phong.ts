import type { Material, Pbr, Rgba, Vec3 } from "../../scene/model.js";

/** The share of light that a non-metal reflects head on, in glTF. */
const DIELECTRIC_REFLECTANCE = 0.04;
const MAX_SHININESS = 256;

/** The nearest Blinn-Phong highlight. Where a texture scales the factors, middling values are used in their place. */
export function nearestPhong(
  color: Rgba,
  pbr: Pbr,
  textures: Material["textures"],
): Pick<Material, "specular" | "shininess" | "highlight"> {
  const isTextured = Boolean(textures.metallicRoughness ?? textures.specularGlossiness);
  const metallic = isTextured ? 0 : pbr.metallic;
  const roughness = isTextured ? 0.5 : pbr.roughness;
  // Matches the width of the microfacet lobe (Walter et al., 2007), where alpha is the square of roughness.
  const shininess = Math.min(Math.max(2 / roughness ** 4 - 2, 1), MAX_SHININESS);
  const specular = [0, 1, 2].map((channel) => {
    const given = isTextured ? undefined : pbr.specularGlossiness?.[channel];
    const reflectance = given ?? DIELECTRIC_REFLECTANCE * (1 - metallic) + color[channel] * metallic;
    // A tighter highlight is a brighter one, up to a level that leaves the diffuse colour visible.
    return Math.min((reflectance * (shininess + 2)) / 8, Math.max(reflectance, 0.5) * (1 - roughness));
  });
  return { specular: specular as Vec3, shininess, highlight: "halfway" };
}
