// A pane is thin, clear, plain glass. Light goes straight through it, so a shadow ray can too. Without that, a room
// lit through a window, or a lamp behind a cover, would be lit only by the paths that happen to find the light.
import { Ray } from "../bvh/ray";
import { reduceMax, splatX, splatY } from "../math/lanes";
import { barycentric, mix, mul, ONE, saturate, splat, sub, times } from "../math/simd";
import { dot, normalize } from "../math/vector";
import { Material, Reflection } from "../scene/material";
import { Parameter } from "../scene/pbr";
import { world } from "../scene/world";
import { barycentricsOnRay } from "../shade/opacity";
import { schlickWeight } from "../shade/pbr/brdf";
import { hasClearcoat } from "../shade/pbr/clearcoat";
import { hasIridescence } from "../shade/pbr/iridescence";

/** Glass at the least roughness that the BRDF allows does not blur at all. */
export const MAX_CLEAR_ROUGHNESS: f32 = 0.0501;

/** For a material with transmission. */
export function isPane(material: Material): bool {
  if (material.reflection !== Reflection.Pbr || material.hasTextures || !material.pbr.isThin) return false;
  const isClear = material.pbr.scalar(Parameter.Roughness) <= MAX_CLEAR_ROUGHNESS;
  return isClear && !hasClearcoat(material) && !hasIridescence(material);
}

/** What the BSDF's glass lobe lets through, along a ray with a unit direction. */
export function paneTransmittance(material: Material, triangle: i32, ray: Ray): v128 {
  const pbr = material.pbr;
  const corners = world.corners(triangle);
  const b = barycentricsOnRay(triangle, ray.O, ray.D);
  const normals = world.normals;
  const N = normalize(barycentric(normals[corners[0]], normals[corners[1]], normals[corners[2]], splatX(b), splatY(b)));
  const F0 = splat(reduceMax(saturate(pbr.color(Parameter.F0))));
  const F = times(mix(F0, ONE, schlickWeight(saturate(splat(abs(dot(N, ray.D)))))), pbr.specular);
  const colors = world.colors;
  const tint = colors.exists
    ? barycentric(colors[corners[0]], colors[corners[1]], colors[corners[2]], splatX(b), splatY(b))
    : ONE;
  return times(
    mul(mul(material.color, tint), sub(ONE, F)),
    material.transmission * (1 - pbr.scalar(Parameter.Metallic)),
  );
}
