// How a surface divides a ray between the mirror direction and the refracted one.
import { departure } from "../bvh/ray-origin";
import { xOf } from "../math/lanes";
import { isNull, none } from "../math/none";
import { add, neg, splat, sub, times, ZERO } from "../math/simd";
import { dot, normalize } from "../math/vector";
import { Material, Reflection } from "../scene/material";
import { Packet } from "../shade/batch";
import { schlickWeight } from "../shade/pbr/brdf";
import { thicknessAt } from "../shade/pbr/volume";
import { spawnRay } from "../shade/spawn-ray";

/** One of the two ways on. */
@unmanaged
export class Branch {
  O: v128;
  D: v128;
  /** The share, in each colour, of what this ray sees. */
  weight: v128;
  isInSolid: bool;
  /** The `pbr` solid that the ray is in, and the one round that, as with ice in a drink. Either may be none. */
  medium: Material;
  outerMedium: Material;
  /** The distance that counts in `medium` if the ray never leaves it, because the mesh is not closed. */
  thickness: f32;

  @inline keepMedia(incoming: Branch): void {
    this.medium = incoming.medium;
    this.outerMedium = incoming.outerMedium;
    this.thickness = incoming.thickness;
  }

  /** Solids may overlap, so the one that a ray leaves need not be the last that it entered. */
  @inline leave(material: Material): void {
    if (this.medium === material) this.medium = this.outerMedium;
    else if (this.outerMedium !== material) return;
    this.outerMedium = none<Material>();
  }

  @inline enter(material: Material, thickness: f32): void {
    this.outerMedium = this.medium;
    this.medium = material;
    this.thickness = thickness;
  }
}

/** A ray is not split for a smaller share of internal reflection than this. */
const LEAST_REFLECTED: f32 = 0.02;

export const mirrored = changetype<Branch>(memory.data(offsetof<Branch>(), 16));
/** Straight on, through a surface whose alpha is below 1. */
export const passing = changetype<Branch>(memory.data(offsetof<Branch>(), 16));
export const refracted = changetype<Branch>(memory.data(offsetof<Branch>(), 16));

/** The reflection model's part. Phong's shares are grey, and the same from every angle. @inline */
function weighBranches(material: Material, packet: Packet, lane: i32): void {
  if (material.reflection === Reflection.Pbr) {
    // Its reflections are in its own light already, from the prefiltered surroundings.
    mirrored.weight = ZERO;
    refracted.weight = packet.transmittance.lane(lane);
    return;
  }
  mirrored.weight = splat(material.reflectivity);
  refracted.weight = splat(material.transmission);
}

/** Sets `passing` for one shaded point, and gives its alpha. */
export function pass(incoming: Branch, packet: Packet, lane: i32): f32 {
  const alpha = packet.alphaLanes[lane];
  spawnRay(packet, lane);
  passing.D = packet.D.lane(lane);
  passing.O = departure.origin(dot(departure.normal, passing.D) < 0);
  passing.weight = splat(1 - alpha);
  passing.isInSolid = incoming.isInSolid;
  passing.keepMedia(incoming);
  return alpha;
}

/** Sets `mirrored` and `refracted` for one shaded point. */
export function scatter(incoming: Branch, material: Material, packet: Packet, lane: i32): void {
  spawnRay(packet, lane);
  const V = packet.V.lane(lane);
  const isBack = dot(departure.normal, V) < 0;
  const facet = departure.normalOn(isBack);
  const N = normalFacing(packet.N.lane(lane), facet, V);
  const NoV = dot(N, V);
  weighBranches(material, packet, lane);

  mirrored.O = departure.origin(isBack);
  mirrored.D = keptAbove(sub(times(N, 2 * NoV), V), facet);
  mirrored.isInSolid = isBack && material.transmission > 0;
  mirrored.keepMedia(incoming);
  if (material.transmission === 0) return;

  // Snell's law. The back of a face is the inside of the solid.
  const ior: f32 = material.reflection === Reflection.Pbr && material.pbr.isThin ? 1 : material.ior;
  const eta: f32 = isBack ? ior : 1 / ior;
  const cosineSquared: f32 = 1 - eta * eta * (1 - NoV * NoV);
  if (cosineSquared < 0) {
    mirrored.weight = add(mirrored.weight, refracted.weight);
    refracted.weight = ZERO;
    return;
  }
  refracted.O = departure.origin(!isBack);
  refracted.D = keptAbove(sub(times(N, eta * NoV - sqrt(cosineSquared)), times(V, eta)), neg(facet));
  refracted.keepMedia(incoming);
  if (material.hasVolume && isBack) {
    reflectInside(material, NoV, sqrt(cosineSquared));
    refracted.leave(material);
  } else if (material.hasVolume) {
    refracted.enter(material, material.absorbs ? thicknessAt(material.pbr, packet, lane) : 0);
  }
  refracted.isInSolid = !isNull(refracted.medium) || (!isBack && ior !== 1);
}

/**
 * Schlick's Fresnel term needs the angle on the outside, but the surface was shaded with that on the inside. The
 * difference is reflected back into the solid, and grows to all of the light at the critical angle.
 */
function reflectInside(material: Material, cosineInside: f32, cosineOutside: f32): void {
  const inside = xOf(schlickWeight(splat(cosineInside)));
  const outside = xOf(schlickWeight(splat(cosineOutside)));
  const share = (min<f32>(material.pbr.specular, 1) * (outside - inside)) / (1 - inside);
  if (!(share > LEAST_REFLECTED)) return;
  mirrored.weight = times(refracted.weight, share);
  refracted.weight = times(refracted.weight, 1 - share);
}

/** Near a silhouette a smooth normal can face away from the ray. It is then turned just square to it. @inline */
function normalFacing(smooth: v128, facet: v128, V: v128): v128 {
  const N = dot(smooth, facet) < 0 ? neg(smooth) : smooth;
  const NoV = dot(N, V);
  return NoV >= 0 ? N : normalize(sub(N, times(V, NoV)));
}

/** A smooth normal can send a ray to the wrong side of its facet. It is folded back. @inline */
function keptAbove(D: v128, normal: v128): v128 {
  const height = dot(D, normal);
  return height >= 0 ? D : sub(D, times(normal, 2 * height));
}
