// Takes a path through a transmissive surface, or turns it back where a solid reflects it inside.
import { xOf } from "../math/lanes";
import { isNull } from "../math/none";
import { and, ILANE_INDICES, ieq, isplat, madd, splat, sub, times } from "../math/simd";
import { dot } from "../math/vector";
import { Material, Reflection } from "../scene/material";
import { Packet } from "../shade/batch";
import { schlickWeight } from "../shade/pbr/brdf";
import { channelIor } from "../shade/pbr/dispersion";
import { thicknessAt } from "../shade/pbr/volume";
import { Path } from "./path";

/**
 * Sets the path's D and its medium, for light that has entered the microfacet H. Returns whether the path crosses the
 * surface. No light is lost to masking, which stands for scattering between microfacets: frosted glass stays white.
 */
export function crossGlass(path: Path, material: Material, packet: Packet, lane: i32, H: v128, u: f32): bool {
  const V = packet.V.lane(lane);
  const VoH = dot(V, H);
  const reflected = sub(times(H, 2 * VoH), V);
  if (material.reflection === Reflection.Pbr && material.pbr.isThin) {
    // KHR_materials_transmission's lobe is the specular one, mirrored in the surface.
    const N = packet.N.lane(lane);
    path.D = madd(N, splat(-2 * dot(reflected, N)), reflected);
    return true;
  }

  if (material.disperses && !path.isDispersed) {
    path.weight = and(times(path.weight, 3), ieq(ILANE_INDICES, isplat(path.keptChannel)));
    path.isDispersed = true;
  }
  const isLeaving = packet.isBackAt(lane);
  const ior = channelIor(material, path.keptChannel);
  const eta: f32 = isLeaving ? ior : 1 / ior;
  const cos2ThetaT: f32 = 1 - eta * eta * (1 - VoH * VoH);
  if (cos2ThetaT < 0 || (isLeaving && material.hasVolume && u < internalReflectance(material, VoH, sqrt(cos2ThetaT)))) {
    path.D = reflected;
    path.isInSolid = isLeaving;
    return false;
  }
  path.D = sub(times(H, eta * VoH - sqrt(cos2ThetaT)), times(V, eta));
  changeMedium(path, material, packet, lane);
  path.isInSolid = !isNull(path.medium) || (!isLeaving && ior !== 1);
  return true;
}

/** For a path that crosses the surface. */
export function changeMedium(path: Path, material: Material, packet: Packet, lane: i32): void {
  if (!material.hasVolume) return;
  if (packet.isBackAt(lane)) path.leave(material);
  else path.enter(material, material.absorbs ? thicknessAt(material.pbr, packet, lane) : 0);
}

/** Schlick's term needs the angle on the outside. This is its excess over that on the inside, which the BRDF used. */
function internalReflectance(material: Material, cosineInside: f32, cosineOutside: f32): f32 {
  const inside = xOf(schlickWeight(splat(cosineInside)));
  const outside = xOf(schlickWeight(splat(cosineOutside)));
  return (min<f32>(material.pbr.specular, 1) * (outside - inside)) / (1 - inside);
}
