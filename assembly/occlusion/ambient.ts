// Screen-space ambient occlusion: the mean elevation of nearby surfaces above each texel's tangent plane.
// Flat and convex surfaces get none. Surfaces far in front are out of range, which avoids halos.

import { mark, release } from "../math/arena";
import { absent, Floats, Records, values, zeros } from "../math/arrays";
import { intX, unpackHigh, unpackLow, wOf, xOf, yOf, zOf } from "../math/lanes";
import {
  abs,
  add,
  and,
  anyTrue,
  gt,
  madd,
  max,
  min,
  mul,
  ONE,
  rsqrt,
  saturate,
  select,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { View } from "../scene/view";
import { occlusionMap, packQuads } from "../shade/occlusion";
import { blurAcross, blurDown, blurWidely } from "./blur";
import { DepthMap, drawDepthMap, hasOnlyLinesAndPoints, isSurface, loadAlternate } from "./depth-map";
import { createKeyShadow, KeyShadow } from "./key-shadow";
import { SurfelPacket } from "./surfels";
import { ANGLE_BIAS, createTaps, TAP_COUNT, TAP_SETS, Tap } from "./taps";

/** Makes up for the fact that, in a corner, at most half of the taps hit the other wall, and at a low angle. */
const GAIN: f32 = 2.6;
/** Below 1, because interreflection keeps even a deep hole from being black. */
const MAX_OCCLUSION: f32 = 0.85;
/** The length of the key light's longest shadow, over the radius of occlusion. */
const KEY_SHADOW_REACH: f32 = 2.3;
/** How many rows the widest blur reads above and below the map. */
const BLUR_ROWS = 4;
/** The depth that the shader finds where nothing is seen. Its square is still finite. */
const EMPTY_DEPTH: f32 = 1e15;

const surfels = changetype<SurfelPacket>(memory.data(offsetof<SurfelPacket>(), 16));

/**
 * The mean sine of the occluders' elevation. Where the normal is unreliable, each pair of opposite taps is limited
 * by how concave the surface is between them, which needs no normal. @inline
 */
function meanElevation(surfels: SurfelPacket, taps: Records<Tap>): v128 {
  const slack = mul(add(surfels.confidence, surfels.confidence), surfels.confidence);
  const heightPerRise = surfels.heightPerRise;
  const raySquared = madd(surfels.rayX, surfels.rayX, madd(surfels.rayY, surfels.rayY, ONE));
  let sum = ZERO;
  for (let i = 0; i < TAP_COUNT; i++) {
    const tap = taps[i];
    const planeRise = surfels.planeRiseAt(tap.x, tap.y);
    const riseA = surfels.riseAt(intX(tap.offset));
    const riseB = surfels.riseAt(-intX(tap.offset));
    const heightA = mul(sub(riseA, planeRise), heightPerRise);
    const heightB = mul(add(riseB, planeRise), heightPerRise);
    // On most of a model, neither is high enough to occlude.
    if (!anyTrue(gt(max(heightA, heightB), tap.minHeight))) continue;
    // An occluder lies at ±tap − rise · ray. These are its dot product with −ray, and its squared distance.
    const rayDotTap = madd(surfels.rayX, tap.x, mul(surfels.rayY, tap.y));
    const towardA = sub(mul(riseA, raySquared), rayDotTap);
    const towardB = madd(riseB, raySquared, rayDotTap);
    const squaredA = madd(riseA, sub(towardA, rayDotTap), tap.radiusSquared);
    const squaredB = madd(riseB, add(towardB, rayDotTap), tap.radiusSquared);
    const perDistanceA = rsqrt(squaredA);
    const perDistanceB = rsqrt(squaredB);
    const limit = madd(towardA, perDistanceA, madd(towardB, perDistanceB, slack));
    sum = madd(biased(min(mul(heightA, perDistanceA), limit)), tap.falloff(squaredA), sum);
    sum = madd(biased(min(mul(heightB, perDistanceB), limit)), tap.falloff(squaredB), sum);
  }
  return times(sum, 0.5 / f32(TAP_COUNT));
}

/** @inline */
function biased(sinElevation: v128): v128 {
  return max(ZERO, sub(sinElevation, splat(ANGLE_BIAS)));
}

/** Fills two chequered planes: `occlusion`, and `shadow` with what the key light adds to it, unless that is absent. */
function estimateOcclusion(map: DepthMap, radius: f32, key: KeyShadow, occlusion: Floats, shadow: Floats): void {
  const grid = map.view.grid;
  const taps = createTaps(radius, map.stride);
  // Lines and points have no normal, so they face the camera. Those behind their neighbours get darker.
  const facesCamera = hasOnlyLinesAndPoints();
  const gain: f32 = facesCamera ? 0.4 * GAIN : GAIN;
  for (let row = 0; row < grid.height; row++) {
    const rowTaps = changetype<Records<Tap>>(taps[(row % TAP_SETS) * TAP_COUNT]);
    for (let column = row & 1; column < grid.width; column += 8) {
      const at = row * map.stride + column;
      const hasSurface = isSurface(loadAlternate(map.opaque, at));
      if (!anyTrue(hasSurface)) continue;
      surfels.moveTo(map, column, row);
      if (!facesCamera) surfels.fitPlane(map.stride);
      const elevation = meanElevation(surfels, rowTaps);
      const visibility = sub(ONE, saturate(times(elevation, gain)));
      const occluded = times(sub(ONE, mul(visibility, visibility)), MAX_OCCLUSION);
      occlusion.store4(at >> 1, and(occluded, hasSurface));
      if (!shadow.exists) continue;
      // The key light is part of the light that is occluded, so its shadow takes only from what is left.
      const shadowed = mul(key.at(surfels, row), sub(splat(MAX_OCCLUSION), occluded));
      shadow.store4(at >> 1, and(shadowed, hasSurface));
    }
  }
}

function createChequeredPlane(map: DepthMap): Floats {
  const stride = map.stride >> 1;
  return zeros<f32>(stride * (map.view.grid.height + 2 * BLUR_ROWS + 1)).from(BLUR_ROWS * stride);
}

/** Blurs the occlusion into the shader's map, a row at a time. */
function writeOcclusionMap(map: DepthMap, occlusion: Floats): void {
  const halfBlurred = zeros<f32>(map.stride).from(4);
  let upper = zeros<f32>(map.stride);
  let lower = zeros<f32>(map.stride);
  for (let row = -1; row <= map.view.grid.height; row++) {
    blurDown(map, row + 1, occlusion, halfBlurred);
    blurAcross(map, row + 1, halfBlurred, lower);
    if (row >= 0) writeRow(map, row, upper, lower);
    const finished = upper;
    upper = lower;
    lower = finished;
  }
}

function writeRow(map: DepthMap, row: i32, upper: Floats, lower: Floats): void {
  for (let column = 0; column < occlusionMap.stride; column += 4) {
    const texels = map.opaque.from(row * map.stride + column);
    const invW = texels.load4(0);
    const depths = select(isSurface(invW), map.depthOf(invW), splat(EMPTY_DEPTH));
    const right = abs(sub(texels.load4(1), invW));
    const below = max(abs(sub(texels.load4(map.stride), invW)), abs(sub(texels.load4(map.stride + 1), invW)));
    const quads = packQuads(upper.from(column), lower.from(column), mul(max(right, below), map.risePerInvW(invW)));
    const to = 2 * (row * occlusionMap.stride + column);
    occlusionMap.texels.store4(to, unpackLow(depths, quads));
    occlusionMap.texels.store4(to + 4, unpackHigh(depths, quads));
  }
}

/**
 * `view` is the picture's camera on a grid `scale` times as fine. Surfaces occlude within `radius` texels. `keyLight`
 * is the direction to the key light, with y down and z away from the camera, and the strength of its shadow.
 */
export function computeAmbientOcclusion(
  view: View,
  radius: f32,
  scale: f32,
  pictureWidth: i32,
  pictureHeight: i32,
  keyLight: v128,
): void {
  const grid = view.grid;
  occlusionMap.view = view;
  occlusionMap.stride = grid.width + 4;
  occlusionMap.texels = values<f32>(2 * occlusionMap.stride * (grid.height + 1));
  occlusionMap.scale = scale;
  occlusionMap.offsetX = 0.5 * (f32(grid.width - 1) - scale * f32(pictureWidth));
  occlusionMap.offsetY = 0.5 * (f32(grid.height - 1) - scale * f32(pictureHeight));

  const scratch = mark();
  const hasKeyShadow = wOf(keyLight) > 0 && !hasOnlyLinesAndPoints();
  const reach = hasKeyShadow ? KEY_SHADOW_REACH * radius : radius;
  const map = drawDepthMap(view, i32(reach) + 2 * BLUR_ROWS, false);
  const key = createKeyShadow(xOf(keyLight), yOf(keyLight), zOf(keyLight), wOf(keyLight), reach, map.stride);
  const occlusion = createChequeredPlane(map);
  const shadow = hasKeyShadow ? createChequeredPlane(map) : absent<f32>();
  estimateOcclusion(map, radius, key, occlusion, shadow);
  // Each set of steps sees only every fourth row. Without a wider blur, the shadow of a slanting bar would ripple.
  if (hasKeyShadow) blurWidely(map, shadow, occlusion);
  writeOcclusionMap(map, occlusion);
  release(scratch);
}
