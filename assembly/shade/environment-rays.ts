// Rays from one point toward the environment. They measure how much of its light is blocked, and what the surfaces in
// the way give in its place. Only ratios of these sums are used, to adjust the prefiltered light, so a point that
// nothing shadows has no noise at all: Heitz, Hill and McGuire, "Combining Analytic Direct Illumination and Stochastic
// Shadows" (2018).
//
// A surface in the way is not shaded. It is taken to be matte, of its mean colour, and lit by the whole environment
// and by the point's own surface, which it faces: so a floor lights what stands on it, and gets some of that back.
import { Interaction } from "../bvh/interaction";
import { intersect, NO_HIT } from "../bvh/intersect";
import { Ray } from "../bvh/ray";
import { Directions, GROUPS_PER_SET } from "../environment/directions";
import { triangleNormal } from "../geometry/face";
import { Floats, lanesOf, Records } from "../math/arrays";
import { reduceAdd } from "../math/lanes";
import { add, and, bitmask, gt, madd, max, mul, neg, splat, times, toFloat, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { dot, isNonZero } from "../math/vector";
import { loadTexel, TEXEL_MAX } from "../scene/image";
import { AlphaMode, materials } from "../scene/material";
import { Slot } from "../scene/pbr";
import { world } from "../scene/world";
import { Packet } from "./batch";
import { irradiance } from "./environment";
import { interactionAt } from "./interaction";
import { transmittanceAlong } from "./shadow";

/** Sums over directions, each weighted by its cosine and its solid angle. */
@unmanaged
export class Gathered {
  /** Of the environment's radiance; and in w, of the weights alone. */
  total: v128;
  /** Of the part of that radiance that is blocked. */
  blocked: v128;
  /** Of the radiance of the surfaces that block it. */
  bounced: v128;

  @inline clear(): void {
    this.total = ZERO;
    this.blocked = ZERO;
    this.bounced = ZERO;
  }

  @inline add(other: Gathered, weight: v128): void {
    this.total = madd(other.total, weight, this.total);
    this.blocked = madd(other.blocked, weight, this.blocked);
    this.bounced = madd(other.bounced, weight, this.bounced);
  }
}

/** How much of its view a surface may have filled by one that it faces squarely. An endless plane would fill all. */
const MAX_FORM_FACTOR: f32 = 0.6;
/** A glass solid sends light aside. No ray follows that, so this share of it counts as blocked. */
const DEFLECTED_BY_GLASS: f32 = 0.5;

const cosines = changetype<Floats>(memory.data(16 * GROUPS_PER_SET, 16));
const interaction = changetype<Interaction>(memory.data(offsetof<Interaction>(), 16));
const ray = changetype<Ray>(memory.data(offsetof<Ray>(), 16));
const scratch = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/**
 * Gathers one set of directions at the point in one lane of a packet. About `rays` of them are
 * traced, chosen by systematic sampling that starts at `offset`, in [0, 1).
 */
export function gather(
  directions: Records<Directions>,
  set: i32,
  packet: Packet,
  point: i32,
  rays: f32,
  offset: f32,
  out: Gathered,
): void {
  const N = packet.N.lane(point);
  const isBack = packet.isBackAt(point);
  interactionAt(packet, point, interaction);
  const first = set * GROUPS_PER_SET;
  const raysPerImportance = rays / sumDirections(directions, first, N, interaction.normalOn(isBack), out);
  const O = interaction.offsetRayOrigin(isBack);
  let returned = ZERO;
  for (let i = 0; i < GROUPS_PER_SET; i++) {
    const group = directions[first + i];
    for (let lanes = bitmask(gt(cosines.load4(4 * i), ZERO)); lanes !== 0; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      const cosine = cosines[4 * i + lane];
      const importance = lanesOf<Directions, f32>(group, offsetof<Directions>("importance"))[lane];
      const probability = Mathf.min(1, cosine * importance * raysPerImportance);
      offset += probability;
      if (!(offset >= 1)) continue;
      offset -= 1;
      returned = add(returned, trace(O, N, group, lane, cosine / probability, out));
    }
  }
  if (isNonZero(returned))
    out.bounced = madd(returned, mul(meanColor(packet.triangleLanes[point]), irradianceAt(N)), out.bounced);
}

/** Starts `out`, sets `cosines`, and returns the sum of the importances times those. @inline */
function sumDirections(directions: Records<Directions>, first: i32, N: v128, Ng: v128, out: Gathered): f32 {
  let importance = ZERO;
  let solidAngle = ZERO;
  scratch.splat(ZERO);
  for (let i = 0; i < GROUPS_PER_SET; i++) {
    const group = directions[first + i];
    // A direction under the triangle itself is left out, or a coarse mesh would shadow itself in facets.
    const cosine = and(gt(group.L.dotVector(Ng), ZERO), max(ZERO, group.L.dotVector(N)));
    cosines.store4(4 * i, cosine);
    scratch.setAlong(scratch, group.light, cosine);
    solidAngle = madd(group.solidAngle, cosine, solidAngle);
    importance = madd(group.importance, cosine, importance);
  }
  out.clear();
  out.total = f32x4(reduceAdd(scratch.x), reduceAdd(scratch.y), reduceAdd(scratch.z), reduceAdd(solidAngle));
  return reduceAdd(importance);
}

/** Adds one ray to `out`. Returns what its bounce still lacks, as a factor of the point's own radiance. */
function trace(O: v128, N: v128, group: Directions, lane: i32, weight: f32, out: Gathered): v128 {
  ray.set(O, group.L.lane(lane), f32.MAX_VALUE);
  const triangle = intersect(ray, false);
  if (triangle === NO_HIT) return ZERO;
  const material = materials[world.materialOf(triangle)];
  if (material.transmission > 0 || material.alphaMode !== AlphaMode.Opaque) {
    ray.tMax = f32.MAX_VALUE;
    weight *= 1 - transmittanceAlong(ray) * (material.hasVolume ? 1 - DEFLECTED_BY_GLASS : 1);
  }
  out.blocked = madd(group.light.lane(lane), splat(weight), out.blocked);

  const front = triangleNormal(triangle);
  const Ng = dot(front, ray.D) < 0 ? front : neg(front);
  const solidAngle = lanesOf<Directions, f32>(group, offsetof<Directions>("solidAngle"))[lane];
  const albedo = times(meanColor(triangle), weight * solidAngle);
  const formFactor: f32 = MAX_FORM_FACTOR * 0.5 * (1 - dot(Ng, N));
  out.bounced = madd(albedo, times(irradianceAt(Ng), 1 - formFactor), out.bounced);
  return times(albedo, formFactor);
}

function meanColor(triangle: i32): v128 {
  const material = materials[world.materialOf(triangle)];
  const color = world.colors.exists ? mul(material.color, world.colors[world.vertex(triangle, 0)]) : material.color;
  if (!material.has(Slot.Color)) return color;
  const image = material.textures[Slot.Color].image;
  return mul(color, times(toFloat(loadTexel(image.texels[image.lastLevel], 0)), 1 / TEXEL_MAX));
}

function irradianceAt(N: v128): v128 {
  scratch.splat(N);
  irradiance(scratch, scratch);
  return scratch.lane(0);
}
