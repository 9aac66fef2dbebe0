// Shadows for every engine: one ray from each lit point to the light.

import { Interaction } from "../bvh/interaction";
import { traversePacket } from "../bvh/packet";
import { Ray } from "../bvh/ray";
import { traverse } from "../bvh/traverse";
import { triangleNormal } from "../geometry/face";
import { Records } from "../math/arrays";
import { bitmask, gt, lt, neg, sub, ZERO } from "../math/simd";
import { cross, dot } from "../math/vector";
import { Light, LightKind } from "../scene/light";
import { AlphaMode, materials, Reflection } from "../scene/material";
import { Engine, renderOptions } from "../scene/options";
import { world } from "../scene/world";
import { Batch, Packet } from "./batch";
import { interactionAt } from "./interaction";
import { opacityOnRay } from "./opacity";

/** A lower transmittance counts as full shadow. */
const MIN_TRANSMITTANCE: f32 = 1e-6;
/** A facet is part of the point's own surface within this many edge lengths, and this cosine of its normal. */
const OWN_SURFACE_EDGES: f32 = 3;
const OWN_SURFACE_COSINE: f32 = 0.3;

/**
 * Gathers the transmittance between a point and the light.
 *
 * Where light grazes a coarse mesh with smooth normals, its facets cast a jagged shadow that the curved surface would
 * not: the shadow terminator problem. There the ray may pass under nearby facets, provided that it comes out again.
 * Its origin stays on the facet, so no other shadow moves.
 */
@unmanaged
class ShadowVisitor {
  /** The smooth normal, on the front. */
  ownNormal: v128;
  ownTMax: f32;
  ownMaterial: i32;
  /** How many more times the ray has crossed its own surface from the front than from the back. */
  netCrossings: i32;
  transmittance: f32;
  /** The material of a translucent solid that the ray starts in, whose far side casts no shadow; or −1. */
  solidMaterial: i32;

  @inline anyHit(ray: Ray, triangle: i32, t: f32, isBackFace: bool): bool {
    if (t >= ray.tMax) return false;
    if (this.solidMaterial >= 0 && world.materialOf(triangle) === this.solidMaterial) return false;
    if (t < this.ownTMax && this.isOwn(triangle)) this.netCrossings += isBackFace ? -1 : 1;
    else this.transmittance *= triangleTransmittance(ray, triangle);
    return this.transmittance < MIN_TRANSMITTANCE;
  }

  private isOwn(triangle: i32): bool {
    const normal = triangleNormal(triangle);
    return world.materialOf(triangle) === this.ownMaterial && dot(normal, this.ownNormal) > OWN_SURFACE_COSINE;
  }

  ignoreOwnSurface(ray: Ray, triangle: i32, frontNormal: v128): void {
    let longest: f32 = 0;
    for (let corner = 0; corner < 3; corner++) {
      const edge = sub(world.position(triangle, corner), world.position(triangle, (corner + 1) % 3));
      longest = max(longest, dot(edge, edge));
    }
    this.ownNormal = frontNormal;
    this.ownTMax = OWN_SURFACE_EDGES * sqrt(longest / dot(ray.D, ray.D));
    this.ownMaterial = world.materialOf(triangle);
  }

  /** The fraction of the light that gets along the ray. */
  trace(ray: Ray): f32 {
    this.start();
    traverse<ShadowVisitor>(ray, this, false);
    return this.finish();
  }

  @inline start(): void {
    this.transmittance = 1;
    this.netCrossings = 0;
  }

  @inline finish(): f32 {
    for (let left = abs(this.netCrossings); left > 0; left--)
      this.transmittance *= materials[this.ownMaterial].transmission;
    return this.transmittance < MIN_TRANSMITTANCE ? 0 : this.transmittance;
  }
}

/** The fraction of `ray` that a triangle lets through. @inline */
function triangleTransmittance(ray: Ray, triangle: i32): f32 {
  const material = materials[world.materialOf(triangle)];
  if (material.alphaMode === AlphaMode.Opaque) return material.transmission;
  return 1 - opacityOnRay(material, triangle, ray.O, ray.D) * (1 - material.transmission);
}

const interaction = changetype<Interaction>(memory.data(offsetof<Interaction>(), 16));
const shadowRays = changetype<Records<Ray>>(memory.data(4 * offsetof<Ray>(), 16));
const visitors = changetype<Records<ShadowVisitor>>(memory.data(4 * offsetof<ShadowVisitor>(), 16));
const visitor = changetype<ShadowVisitor>(memory.data(offsetof<ShadowVisitor>(), 16));

/** The fraction of light that gets along a ray. */
export function transmittanceAlong(ray: Ray): f32 {
  visitor.ownTMax = 0;
  visitor.solidMaterial = -1;
  return visitor.trace(ray);
}

/** Multiplies `attenuation` by the fraction of the light that gets through, at the fragments that it can light. */
export function castShadows(batch: Batch, light: Light): void {
  // The ray tracer gives a fully transmissive Phong surface's shading no weight. `pbr` glass still has highlights.
  const material = batch.material;
  if (renderOptions.engine === Engine.Raytrace && material.transmission === 1 && material.reflection !== Reflection.Pbr)
    return;
  for (let first = 0, packet = batch.first; first < batch.count; first += 4, packet = packet.next) {
    const attenuation = packet.attenuationLanes;
    const NoL = packet.N.dot(packet.L);
    const behindLanes = material.transmitsDiffusely ? bitmask(lt(NoL, ZERO)) : 0;
    const litLanes = bitmask(gt(packet.attenuation, ZERO)) & (bitmask(gt(NoL, ZERO)) | behindLanes);
    const traced = litLanes & ((1 << min(batch.count - first, 4)) - 1);
    if (traced === 0) continue;
    for (let lanes = traced; lanes !== 0; lanes &= lanes - 1)
      aimAtLight(packet, ctz(lanes), light, ((behindLanes >> ctz(lanes)) & 1) !== 0);
    traversePacket<ShadowVisitor>(shadowRays, visitors, traced, false);
    for (let lanes = traced; lanes !== 0; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      attenuation[lane] = attenuation[lane] * visitors[lane].finish();
    }
  }
}

/** Sets up a lane's ray and visitor. With `isBehind`, the ray leaves from the side that is not seen. */
function aimAtLight(packet: Packet, lane: i32, light: Light, isBehind: bool): void {
  const shadowRay = shadowRays[lane];
  const isBack = packet.isBackAt(lane) !== isBehind;
  interactionAt(packet, lane, interaction);
  if (light.kind === LightKind.Directional) interaction.spawnRay(isBack, light.position, shadowRay);
  else interaction.spawnRayTo(isBack, light.position, shadowRay);
  leaveSurface(visitors[lane], shadowRay, packet, lane, interaction.normalOn(isBack), isBehind);
  visitors[lane].start();
}

/** The fraction of a punctual light that reaches one of a packet's points. `Ng` is on the side that `ray` leaves. */
export function punctualVisibility(ray: Ray, packet: Packet, lane: i32, Ng: v128, isBehind: bool): f32 {
  leaveSurface(visitor, ray, packet, lane, Ng, isBehind);
  return visitor.trace(ray);
}

/** Tells a visitor which surfaces are the point's own. @inline */
function leaveSurface(visitor: ShadowVisitor, ray: Ray, packet: Packet, lane: i32, Ng: v128, isBehind: bool): void {
  const triangle = packet.triangleLanes[lane];
  // A ray that rises from its triangle can meet it only behind its origin.
  if (dot(Ng, ray.D) > 0) ray.ignored = triangle;
  visitor.ownTMax = 0;
  visitor.solidMaterial = isBehind && materials[world.materialOf(triangle)].hasVolume ? world.materialOf(triangle) : -1;
  if (isNearTerminator(triangle, Ng, dot(Ng, packet.L.lane(lane)))) {
    const N = packet.N.lane(lane);
    visitor.ignoreOwnSurface(ray, triangle, packet.isBackAt(lane) ? neg(N) : N);
  }
}

/** Whether the light's elevation over the facet is less than the angle between Ng and a vertex normal. @inline */
function isNearTerminator(triangle: i32, Ng: v128, elevationSine: f32): bool {
  let isNear = elevationSine <= 0;
  for (let corner = 0; corner < 3 && !isNear; corner++) {
    const lean = cross(world.normals[world.vertex(triangle, corner)], Ng);
    isNear = dot(lean, lean) > elevationSine * elevationSine;
  }
  return isNear;
}
