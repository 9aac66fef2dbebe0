// Shadows for every engine: one ray from each lit point to the light.

import { ray } from "../bvh/ray";
import { departure } from "../bvh/ray-origin";
import { traverse } from "../bvh/traverse";
import { Leaf } from "../bvh/tree";
import { triangleNormal } from "../geometry/face";
import { and, bitmask, gt, neg, sub, ZERO } from "../math/simd";
import { cross, dot } from "../math/vector";
import { Light, LightKind } from "../scene/light";
import { AlphaMode, materials, Reflection } from "../scene/material";
import { Engine, renderOptions } from "../scene/options";
import { world } from "../scene/world";
import { Batch, Packet } from "./batch";
import { opacityOnRay } from "./opacity";
import { spawnRay } from "./spawn-ray";

/** A ray stops this share of the way to a light, so that a surface that the light lies in does not hide it. */
const SHORT_OF_LIGHT: f32 = 0.99999;
/** Light dimmed to less than this is gone. */
const DARK: f32 = 1e-6;
/** Facets count as the point's own surface within this many of its longest edges, and this cosine of its normal. */
const OWN_SURFACE_EDGES: f32 = 3;
const OWN_SURFACE_COSINE: f32 = 0.3;

/**
 * What lies between a point and the light.
 *
 * Where light grazes a coarse mesh with smooth normals, its facets would cast a jagged shadow that the curved surface
 * does not have. There the ray may dip under nearby facets, provided that it comes out again. Its origin stays on the
 * facet, so every other shadow keeps its place.
 */
@unmanaged
class Obstacles {
  /** The smooth normal, on the front. */
  ownNormal: v128;
  ownReach: f32;
  ownMaterial: i32;
  /** How many more times the ray has crossed its own surface from the front than from the back. */
  dips: i32;
  share: f32;

  @inline meet(leaf: Leaf, lane: i32): bool {
    const distance = ray.distanceTo(leaf, lane);
    if (!(distance > 0 && distance < ray.reach)) return false;
    const triangle = leaf.triangles[lane];
    if (distance < this.ownReach && this.isOwn(triangle)) this.dips += ray.meetsBack ? -1 : 1;
    else this.share *= passing(triangle);
    return this.share < DARK;
  }

  private isOwn(triangle: i32): bool {
    const normal = triangleNormal(triangle);
    return world.materialOf(triangle) === this.ownMaterial && dot(normal, this.ownNormal) > OWN_SURFACE_COSINE;
  }

  allowDips(triangle: i32, frontNormal: v128): void {
    let longest: f32 = 0;
    for (let corner = 0; corner < 3; corner++) {
      const edge = sub(world.position(triangle, corner), world.position(triangle, (corner + 1) % 3));
      longest = max(longest, dot(edge, edge));
    }
    this.ownNormal = frontNormal;
    this.ownReach = OWN_SURFACE_EDGES * sqrt(longest / dot(ray.D, ray.D));
    this.ownMaterial = world.materialOf(triangle);
  }

  /** The share of the light that gets along the ray. */
  transmit(): f32 {
    this.share = 1;
    this.dips = 0;
    traverse<Obstacles>(this, false);
    for (let left = abs(this.dips); left > 0; left--) this.share *= materials[this.ownMaterial].transmission;
    return this.share < DARK ? 0 : this.share;
  }
}

/** The share of `ray` that a triangle lets through. @inline */
function passing(triangle: i32): f32 {
  const material = materials[world.materialOf(triangle)];
  if (material.alphaMode === AlphaMode.Opaque) return material.transmission;
  return 1 - opacityOnRay(material, triangle, ray.O, ray.D) * (1 - material.transmission);
}

const obstacles = changetype<Obstacles>(memory.data(offsetof<Obstacles>(), 16));

/** Multiplies `attenuation` by the share of the light that gets through, at the points that face it. */
export function castShadows(batch: Batch, light: Light): void {
  // The ray tracer shows none of a wholly clear Phong surface's own light. `pbr` glass keeps its highlights and frost.
  const material = batch.material;
  if (renderOptions.engine === Engine.Raytrace && material.transmission === 1 && material.reflection !== Reflection.Pbr)
    return;
  for (let first = 0, packet = batch.first; first < batch.count; first += 4, packet = packet.next) {
    const attenuation = packet.attenuationLanes;
    const isLit = and(gt(packet.attenuation, ZERO), gt(packet.N.dot(packet.L), ZERO));
    for (let lanes = bitmask(isLit) & ((1 << min(batch.count - first, 4)) - 1); lanes !== 0; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      attenuation[lane] = attenuation[lane] * shareOfLight(packet, lane, light);
    }
  }
}

function shareOfLight(packet: Packet, lane: i32, light: Light): f32 {
  const triangle = packet.triangleLanes[lane];
  const isBack = packet.isBackAt(lane);
  spawnRay(packet, lane);
  const O = departure.origin(isBack);
  if (light.kind === LightKind.Directional) ray.aim(O, light.position, f32.MAX_VALUE);
  else ray.aim(O, sub(light.position, O), SHORT_OF_LIGHT);

  obstacles.ownReach = 0;
  if (isNearTerminator(triangle, dot(departure.normalOn(isBack), packet.L.lane(lane)))) {
    obstacles.allowDips(triangle, isBack ? neg(packet.N.lane(lane)) : packet.N.lane(lane));
  }
  return obstacles.transmit();
}

/** Whether the light is lower over the facet than its corners' normals lean from its own. @inline */
function isNearTerminator(triangle: i32, elevationSine: f32): bool {
  let isNear = elevationSine <= 0;
  for (let corner = 0; corner < 3 && !isNear; corner++) {
    const lean = cross(world.normals[world.vertex(triangle, corner)], departure.normal);
    isNear = dot(lean, lean) > elevationSine * elevationSine;
  }
  return isNear;
}
