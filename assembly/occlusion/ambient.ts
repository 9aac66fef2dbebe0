// Screen-space ambient occlusion: the mean elevation of nearby surfaces above each texel's tangent plane.
// Flat and convex surfaces get none. Surfaces far in front are out of range, which avoids halos.
import { mark, release } from "../math/arena";
import { absent, Floats, Records, zeros } from "../math/arrays";
import { intX, unpackHigh, unpackLow, wOf, xOf, yOf, zOf } from "../math/lanes";
import { add, and, anyTrue, gt, lt, madd, max, min, mul, ONE, saturate, splat, sub, times, ZERO } from "../math/simd";
import { View } from "../scene/view";
import { occlusionMap } from "../shade/occlusion";
import { blurAlong } from "./blur";
import { DepthMap, drawDepthMap, EMPTY, hasOnlyLinesAndPoints } from "./depth-map";
import { createKeyShadow, KeyShadow } from "./key-shadow";
import { Occluder, SurfelPacket } from "./surfels";
import { createTaps, TAP_COUNT, TAP_SETS, Tap } from "./taps";

/** The sine of the lowest elevation that occludes. It hides the facets of a curved mesh. */
const ANGLE_BIAS: f32 = 0.12;
/** Makes up for the fact that, in a corner, at most half of the taps hit the other wall, and at a low angle. */
const GAIN: f32 = 2.6;
/** Below 1, because interreflection keeps even a deep hole from being black. */
const MAX_OCCLUSION: f32 = 0.85;
/** The length of the key light's longest shadow, over the radius of occlusion. */
const KEY_SHADOW_REACH: f32 = 2.3;
/** How many rows the widest blur reads above and below the map. */
const BLUR_ROWS = 4;

const surfels = changetype<SurfelPacket>(memory.data(offsetof<SurfelPacket>(), 16));
/** The occluders at a pair of opposite taps. */
const a = changetype<Occluder>(memory.data(offsetof<Occluder>(), 16));
const b = changetype<Occluder>(memory.data(offsetof<Occluder>(), 16));

/**
 * The mean sine of the occluders' elevation. Where the normal is unreliable, each pair of opposite taps is limited
 * by how concave the surface is between them, which needs no normal. @inline
 */
function meanElevation(surfels: SurfelPacket, taps: Records<Tap>): v128 {
  const slack = mul(add(surfels.confidence, surfels.confidence), surfels.confidence);
  let sum = ZERO;
  for (let i = 0; i < TAP_COUNT; i += 2) {
    surfels.sampleOccluder(taps[i], a);
    surfels.sampleOccluder(taps[i + 1], b);
    const limit = sub(slack, add(a.cosView, b.cosView));
    sum = madd(biased(min(a.sinElevation, limit)), a.falloff, madd(biased(min(b.sinElevation, limit)), b.falloff, sum));
  }
  return times(sum, 1 / f32(TAP_COUNT));
}

/**
 * Whether any tap may be high enough above the tangent plane to occlude. On most of a model none is, and this test
 * costs a fifth of measuring them. @inline
 */
function mayBeOccluded(surfels: SurfelPacket, taps: Records<Tap>): bool {
  // The outer taps come last, and are the likeliest to find something.
  for (let i = TAP_COUNT - 1; i >= 0; i--) {
    const tap = taps[i];
    const height = sub(surfels.riseAt(intX(tap.offset)), surfels.planeRiseAt(tap.x, tap.y));
    if (anyTrue(gt(height, times(tap.radius, 0.8 * ANGLE_BIAS)))) return true;
  }
  return false;
}

/** @inline */
function biased(sinElevation: v128): v128 {
  return max(ZERO, sub(sinElevation, splat(ANGLE_BIAS)));
}

/** Fills `occlusion`, and `shadow` with what the key light adds to it, unless that is absent. */
function estimateOcclusion(map: DepthMap, radius: f32, key: KeyShadow, occlusion: Floats, shadow: Floats): void {
  const grid = map.view.grid;
  const taps = createTaps(radius, map.stride);
  // Lines and points have no normal, so they face the camera. Those behind their neighbours get darker.
  const facesCamera = hasOnlyLinesAndPoints();
  const gain: f32 = facesCamera ? 0.4 * GAIN : GAIN;
  for (let row = 0; row < grid.height; row++) {
    const rowTaps = changetype<Records<Tap>>(taps[(row % TAP_SETS) * TAP_COUNT]);
    for (let column = 0; column < grid.width; column += 4) {
      const depths = map.opaque.from(row * map.stride + column);
      const hasSurface = lt(depths.load4(0), splat(EMPTY));
      if (!anyTrue(hasSurface)) continue;
      surfels.moveTo(map, column, row);
      if (facesCamera) surfels.faceCamera();
      else surfels.reconstructNormal(map.stride);
      const elevation = mayBeOccluded(surfels, rowTaps) ? meanElevation(surfels, rowTaps) : ZERO;
      const visibility = sub(ONE, saturate(times(elevation, gain)));
      const occluded = times(sub(ONE, mul(visibility, visibility)), MAX_OCCLUSION);
      occlusion.store4(row * map.stride + column, and(occluded, hasSurface));
      if (!shadow.exists) continue;
      // The key light is part of the light that is occluded, so its shadow takes only from what is left.
      const shadowed = mul(key.at(surfels, row), sub(splat(MAX_OCCLUSION), occluded));
      shadow.store4(row * map.stride + column, and(shadowed, hasSurface));
    }
  }
}

function writeOcclusionMap(map: DepthMap, occlusion: Floats): void {
  for (let row = 0; row <= map.view.grid.height; row++) {
    for (let column = 0; column < occlusionMap.stride; column += 4) {
      const depths = map.opaque.load4(row * map.stride + column);
      const occluded = occlusion.load4(row * map.stride + column);
      const to = occlusionMap.texels.addressOf(2 * (row * occlusionMap.stride + column));
      v128.store(to, unpackLow(depths, occluded));
      v128.store(to, unpackHigh(depths, occluded), 16);
    }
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
  occlusionMap.texels = zeros<f32>(2 * occlusionMap.stride * (grid.height + 1));
  occlusionMap.scale = scale;
  occlusionMap.offsetX = 0.5 * (f32(grid.width - 1) - scale * f32(pictureWidth));
  occlusionMap.offsetY = 0.5 * (f32(grid.height - 1) - scale * f32(pictureHeight));

  const scratch = mark();
  const hasKeyShadow = wOf(keyLight) > 0 && !hasOnlyLinesAndPoints();
  const reach = hasKeyShadow ? KEY_SHADOW_REACH * radius : radius;
  const map = drawDepthMap(view, i32(reach) + BLUR_ROWS, false);
  const key = createKeyShadow(xOf(keyLight), yOf(keyLight), zOf(keyLight), wOf(keyLight), reach, map.stride);
  const occlusion = map.createPlane(0, BLUR_ROWS);
  const halfBlurred = map.createPlane(0, BLUR_ROWS);
  const shadow = hasKeyShadow ? map.createPlane(0, BLUR_ROWS) : absent<f32>();
  estimateOcclusion(map, radius, key, occlusion, shadow);
  if (hasKeyShadow) {
    // Each set of steps sees only every fourth row. Without a wider blur, the shadow of a slanting bar would ripple.
    blurAlong(map, 2 * map.stride, shadow, halfBlurred);
    for (let at = 0, end = grid.height * map.stride; at < end; at += 4)
      occlusion.store4(at, add(occlusion.load4(at), halfBlurred.load4(at)));
  }
  blurAlong(map, map.stride, occlusion, halfBlurred);
  blurAlong(map, 1, halfBlurred, occlusion);
  writeOcclusionMap(map, occlusion);
  release(scratch);
}
