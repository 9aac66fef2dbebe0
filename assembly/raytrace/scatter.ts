// How a surface divides a ray between the mirror direction and the refracted one.
import { departure } from "../bvh/departure";
import { add, neg, splat, sub, times, ZERO } from "../math/simd";
import { dot, normalized } from "../math/vector";
import { Material, Reflection } from "../scene/material";
import { Packet } from "../shade/batch";
import { depart } from "../shade/depart";

/** One of the two ways on. */
@unmanaged
export class Branch {
  O: v128;
  D: v128;
  /** The share, in each colour, of what this ray sees. */
  weight: v128;
  isInSolid: bool;
}

export const mirrored = changetype<Branch>(memory.data(offsetof<Branch>(), 16));
/** Straight on, through a surface whose alpha is below 1. */
export const passing = changetype<Branch>(memory.data(offsetof<Branch>(), 16));
export const refracted = changetype<Branch>(memory.data(offsetof<Branch>(), 16));

/** The reflection model's part. Phong's shares are grey, and the same from every angle. @inline */
function weighBranches(material: Material, packet: Packet, lane: i32): void {
  if (material.reflection === Reflection.Pbr) {
    // Its reflections are in its own light already, from the prefiltered surroundings.
    mirrored.weight = ZERO;
    refracted.weight = packet.passes.lane(lane);
    return;
  }
  mirrored.weight = splat(material.reflectivity);
  refracted.weight = splat(material.transmission);
}

/** Sets `passing` for one shaded point, and gives its alpha. */
export function pass(packet: Packet, lane: i32): f32 {
  const alpha = packet.alphaLanes[lane];
  depart(packet, lane);
  passing.D = packet.D.lane(lane);
  passing.O = departure.origin(dot(departure.normal, passing.D) < 0);
  passing.weight = splat(1 - alpha);
  return alpha;
}

/** Sets `mirrored` and `refracted` for one shaded point. */
export function scatter(material: Material, packet: Packet, lane: i32): void {
  depart(packet, lane);
  const V = packet.V.lane(lane);
  const isBack = dot(departure.normal, V) < 0;
  const facet = departure.normalOn(isBack);
  const N = normalFacing(packet.N.lane(lane), facet, V);
  const NoV = dot(N, V);
  weighBranches(material, packet, lane);

  mirrored.O = departure.origin(isBack);
  mirrored.D = keptAbove(sub(times(N, 2 * NoV), V), facet);
  mirrored.isInSolid = isBack && material.transmission > 0;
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
  refracted.isInSolid = !isBack && ior !== 1;
}

/** Near a silhouette a smooth normal can face away from the ray. It is then turned just square to it. @inline */
function normalFacing(smooth: v128, facet: v128, V: v128): v128 {
  const N = dot(smooth, facet) < 0 ? neg(smooth) : smooth;
  const NoV = dot(N, V);
  return NoV >= 0 ? N : normalized(sub(N, times(V, NoV)));
}

/** A smooth normal can send a ray to the wrong side of its facet. It is folded back. @inline */
function keptAbove(D: v128, normal: v128): v128 {
  const height = dot(D, normal);
  return height >= 0 ? D : sub(D, times(normal, 2 * height));
}
