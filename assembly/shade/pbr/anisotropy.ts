// KHR_materials_anisotropy: a specular lobe that is rougher along one direction, T, than across it.
import { Records, Vectors } from "../../math/arrays";
import { splatX, splatY } from "../../math/lanes";
import {
  add,
  anyTrue,
  differenceOfProducts,
  div,
  dot3,
  gt,
  madd,
  max,
  min,
  mix,
  mul,
  neg,
  ONE,
  rsqrt,
  saturate,
  select,
  splat,
  sqrt,
  sub,
  times,
  ZERO,
} from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Material } from "../../scene/material";
import { Layer, Parameter, Slot } from "../../scene/pbr";
import { Packet } from "../batch";
import { indirectRadiance, indirectRadiances, specularDominantDirection } from "../indirect-light";
import { tangentToWorld } from "../normal-map";
import { Cosines, PI, square } from "./brdf";
import { sampleSlot } from "./sample-slot";

/** A texel's direction that is shorter than the root of this is taken to be the tangent's. */
const MIN_LENGTH_SQUARED: f32 = 1e-8;
/** How many lookups in the environment make up one streak. */
const LOBES = 12;
/** A lobe's α over half the angle to the next. Lower values show ribs in the streak, and higher ones widen it. */
const OVERLAP: f32 = 1.3;

const B = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const lobes = changetype<Records<Vec3>>(memory.data(LOBES * offsetof<Vec3>(), 16));
const roughnesses = changetype<Vectors>(memory.data(LOBES * sizeof<v128>(), 16));
const weights = changetype<Vectors>(memory.data(LOBES * sizeof<v128>(), 16));

@unmanaged
export class Anisotropy {
  Tx: v128;
  Ty: v128;
  Tz: v128;
  strength: v128;
  /** GGX's α along T. Across it, α is the square of the roughness. */
  alphaT: v128;

  /** The direction in which highlights stretch. After `prepareAnisotropy` it is a unit vector at right angles to N. */
  @inline get T(): Vec3 {
    return changetype<Vec3>(this);
  }
}

/** @inline */
export function anisotropyOf(packet: Packet): Anisotropy {
  return packet.layer<Anisotropy>(Layer.Anisotropy);
}

export function readAnisotropy(material: Material, packet: Packet): void {
  const anisotropy = anisotropyOf(packet);
  const rotation = material.pbr.color(Parameter.AnisotropyDirection);
  const cos = splatX(rotation);
  const sin = splatY(rotation);
  let x = cos;
  let y = sin;
  anisotropy.strength = splat(material.pbr.scalar(Parameter.Anisotropy));
  if (sampleSlot(material, Slot.Anisotropy, packet)) {
    const right = sub(packet.texel.x, splat(0.5));
    const up = sub(packet.texel.y, splat(0.5));
    const hasDirection = gt(madd(right, right, square(up)), splat(MIN_LENGTH_SQUARED));
    x = select(hasDirection, differenceOfProducts(cos, right, sin, up), cos);
    y = select(hasDirection, madd(sin, right, mul(cos, up)), sin);
    anisotropy.strength = mul(anisotropy.strength, packet.texel.z);
  }
  tangentToWorld(material, packet, x, y, anisotropy.T);
}

/** Fits the lobe to the final normal and roughness. */
export function prepareAnisotropy(packet: Packet): void {
  const anisotropy = anisotropyOf(packet);
  const T = anisotropy.T;
  T.setAlong(T, packet.N, neg(T.dot(packet.N)));
  T.setNormalized(T.x, T.y, T.z);
  anisotropy.alphaT = mix(square(packet.roughness), ONE, square(anisotropy.strength));
}

/** @inline */
function lengthSquared(x: v128, y: v128, z: v128): v128 {
  return dot3(x, y, z, x, y, z);
}

/** Burley's anisotropic D times the height-correlated Smith visibility V. At strength 0 it is `DV_GGX`. */
export function DV_anisotropicGGX(packet: Packet, cosines: Cosines): v128 {
  const T = anisotropyOf(packet).T;
  const alphaT = anisotropyOf(packet).alphaT;
  const alphaB = square(packet.roughness);
  B.setCross(packet.N, T);
  const ToL = T.dot(packet.L);
  const ToV = T.dot(packet.V);
  const BoL = B.dot(packet.L);
  const BoV = B.dot(packet.V);
  const ToH = mul(add(ToL, ToV), cosines.invLengthH);
  const BoH = mul(add(BoL, BoV), cosines.invLengthH);
  // This is at least 1 for a unit H. There is no H where L is opposite to V.
  const d = max(ONE, lengthSquared(div(ToH, alphaT), div(BoH, alphaB), cosines.NoH));
  const lambdas = madd(
    cosines.NoL,
    sqrt(lengthSquared(mul(alphaT, ToV), mul(alphaB, BoV), cosines.NoV)),
    mul(cosines.NoV, sqrt(lengthSquared(mul(alphaT, ToL), mul(alphaB, BoL), cosines.NoL))),
  );
  return div(splat(0.5 / PI), mul(mul(mul(alphaT, alphaB), square(d)), lambdas));
}

/**
 * The environment as the lobe reflects it. The prefiltered maps hold round lobes, so a row of those is laid along T, at
 * equal steps in the share of microfacets with a lower slope. The extension's single bent normal is cheaper, but it
 * puts the streak of a sun in the wrong place, or loses it.
 */
export function anisotropicRadiance(packet: Packet, out: Vec3): void {
  const N = packet.N;
  const alphaB = square(packet.roughness);
  const spread = sqrt(max(ZERO, sub(square(anisotropyOf(packet).alphaT), square(alphaB))));
  if (!anyTrue(spread)) {
    specularDominantDirection(N, packet.V, packet.roughness, out);
    indirectRadiance(packet.roughness, out);
    return;
  }
  // Each step is a loop of its own, so that the processor can overlap the lobes.
  for (let i = 0; i < LOBES; i++) {
    // GGX's slopes along one axis are α · x / √(1 − x²), for x uniform in (−1, 1).
    const x: f32 = (2 * f32(i) + 1) / f32(LOBES) - 1;
    const stretch: f32 = 1 / Mathf.sqrt(1 - x * x);
    const slope = times(spread, x * stretch);
    const secantSquared = madd(slope, slope, ONE);
    lobes[i].setAlong(N, anisotropyOf(packet).T, slope);
    weights[i] = max(ZERO, lobes[i].dot(packet.V));
    const cosine = rsqrt(secantSquared);
    lobes[i].setScaled(lobes[i].x, lobes[i].y, lobes[i].z, cosine);
    // Each lobe is wide enough to meet the next.
    const halfStep = mul(times(spread, (stretch * stretch * stretch) / f32(LOBES)), square(cosine));
    roughnesses[i] = sqrt(min(ONE, max(alphaB, times(halfStep, OVERLAP))));
  }
  for (let i = 0; i < LOBES; i++) {
    // So far a lobe is its microfacet's normal, and its weight that facet's projected area.
    specularDominantDirection(lobes[i], packet.V, roughnesses[i], lobes[i]);
    // A lobe fades as it sinks below the horizon. The small constant keeps the total above 0 at a silhouette.
    weights[i] = madd(weights[i], saturate(madd(lobes[i].dot(N), splat(2), splat(0.3))), splat(1e-4));
  }
  indirectRadiances(LOBES, roughnesses, lobes);
  let total = ZERO;
  out.splat(ZERO);
  for (let i = 0; i < LOBES; i++) {
    out.setAlong(out, lobes[i], weights[i]);
    total = add(total, weights[i]);
  }
  out.setScaled(out.x, out.y, out.z, div(ONE, total));
}
