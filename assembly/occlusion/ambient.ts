// Ambient occlusion from a depth map: how high the surfaces round each texel rise above its tangent plane.
// Nothing rises above a flat or convex surface, and what stands far in front is out of range, so it leaves no halo.
import { mark, release } from "../math/arena";
import { Floats, Records, zeros } from "../math/arrays";
import { highPairs, intX, lowPairs } from "../math/lanes";
import {
  add,
  and,
  anyLane,
  below,
  choose,
  div,
  dot3,
  greater,
  lesser,
  madd,
  magnitude,
  mul,
  neg,
  ONE,
  root,
  saturate,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { View } from "../scene/view";
import { occlusionMap, pixelWidthAt } from "../shade/occlusion";
import { blurAlong } from "./blur";
import { DepthMap, drawDepthMap, EMPTY, isAllMarks } from "./depth-map";
import { createTaps, TAP_COUNT, Tap, TURNS } from "./taps";

/** The sine of the least rise that counts. It hides the facets of a curved mesh. */
const LEAST_RISE: f32 = 0.12;
/** Half of the taps at most can meet the one wall of a corner, and those at a slant. */
const GAIN: f32 = 3.2;
/** Light that bounces keeps the deepest hole from black. */
const DARKEST: f32 = 0.85;

/** In the camera's axes, with y down and z away. */
const normal = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** @inline */
function depthsAt(depths: Floats, offset: i32): v128 {
  return v128.load(depths.addressOf(offset));
}

/** The change of depth a step, taken on the side that runs straighter, so never across an edge. @inline */
function slopeAlong(depths: Floats, step: i32): v128 {
  const before = sub(depthsAt(depths, 0), depthsAt(depths, -step));
  const after = sub(depthsAt(depths, step), depthsAt(depths, 0));
  const bendBefore = magnitude(sub(before, sub(depthsAt(depths, -step), depthsAt(depths, -2 * step))));
  const bendAfter = magnitude(sub(after, sub(depthsAt(depths, 2 * step), depthsAt(depths, step))));
  const isBefore = below(
    madd(magnitude(before), splat(0.1), bendBefore),
    madd(magnitude(after), splat(0.1), bendAfter),
  );
  return choose(isBefore, before, after);
}

/** Sets `normal` for four texels, which are at (x, y) from the map's middle. @inline */
function findNormal(map: DepthMap, depths: Floats, x: v128, y: v128, width: v128): void {
  const slopeX = div(slopeAlong(depths, 1), width);
  const slopeY = div(slopeAlong(depths, map.stride), width);
  const widening: f32 = map.view.orthographic ? 0 : map.view.pixelSize;
  normal.setUnit(slopeX, slopeY, neg(madd(madd(slopeX, x, mul(slopeY, y)), splat(widening), ONE)));
}

/** The mean rise of the taps over four texels. Distances are in texel widths. @inline */
function meanRise(view: View, depths: Floats, taps: Records<Tap>, x: v128, y: v128, width: v128): v128 {
  const depth = depthsAt(depths, 0);
  const perWidth = div(ONE, width);
  const widening = splat(view.orthographic ? 0 : view.pixelSize);
  let sum = ZERO;
  for (let i = 0; i < TAP_COUNT; i++) {
    const tap = taps[i];
    const toZ = lesser(splat(1e6), mul(sub(depthsAt(depths, intX(tap.offset)), depth), perWidth));
    const growth = mul(toZ, widening);
    const toX = madd(add(x, tap.x), growth, tap.x);
    const toY = madd(add(y, tap.y), growth, tap.y);
    const squared = dot3(toX, toY, toZ, toX, toY, toZ);
    const rise = greater(ZERO, sub(div(normal.dot3(toX, toY, toZ), root(squared)), splat(LEAST_RISE)));
    sum = madd(rise, greater(ZERO, sub(ONE, mul(squared, tap.perRangeSquared))), sum);
  }
  return times(sum, 1 / f32(TAP_COUNT));
}

function measure(map: DepthMap, reach: f32, occlusion: Floats): void {
  const view = map.view;
  const grid = view.grid;
  const taps = createTaps(reach, map.stride);
  // Points have no surface to take a normal from, so they face the camera and darken as they lie deeper.
  const facesCamera = isAllMarks();
  const gain: f32 = facesCamera ? 0.5 * GAIN : GAIN;
  normal.set(ZERO, ZERO, neg(ONE));
  for (let row = 0; row < grid.height; row++) {
    const y = splat(f32(row) + 0.5 - 0.5 * f32(grid.height));
    const rowTaps = changetype<Records<Tap>>(taps[(row % TURNS) * TAP_COUNT]);
    for (let column = 0; column < grid.width; column += 4) {
      const depths = map.solid.from(row * map.stride + column);
      const isSeen = below(depthsAt(depths, 0), splat(EMPTY));
      if (!anyLane(isSeen)) continue;
      const x = add(f32x4(0.5, 1.5, 2.5, 3.5), splat(f32(column) - 0.5 * f32(grid.width)));
      const width = pixelWidthAt(view, depthsAt(depths, 0));
      if (!facesCamera) findNormal(map, depths, x, y, width);
      const open = sub(ONE, saturate(times(meanRise(view, depths, rowTaps, x, y, width), 0.5 * gain)));
      const hidden = times(sub(ONE, mul(open, open)), DARKEST);
      v128.store(occlusion.addressOf(row * map.stride + column), and(hidden, isSeen));
    }
  }
}

function publish(map: DepthMap, occlusion: Floats): void {
  for (let row = 0; row <= map.view.grid.height; row++) {
    for (let column = 0; column < occlusionMap.stride; column += 4) {
      const depths = depthsAt(map.solid, row * map.stride + column);
      const hidden = depthsAt(occlusion, row * map.stride + column);
      const to = occlusionMap.texels.addressOf(2 * (row * occlusionMap.stride + column));
      v128.store(to, lowPairs(depths, hidden));
      v128.store(to, highPairs(depths, hidden), 16);
    }
  }
}

/** `view` is the picture's camera on a grid `scale` times as fine. Surfaces hide each other within `reach` texels. */
export function mapOcclusion(view: View, reach: f32, scale: f32, pictureWidth: i32, pictureHeight: i32): void {
  const grid = view.grid;
  occlusionMap.view = view;
  occlusionMap.stride = grid.width + 4;
  occlusionMap.texels = zeros<f32>(2 * occlusionMap.stride * (grid.height + 1));
  occlusionMap.scale = scale;
  occlusionMap.shiftX = 0.5 * (f32(grid.width - 1) - scale * f32(pictureWidth));
  occlusionMap.shiftY = 0.5 * (f32(grid.height - 1) - scale * f32(pictureHeight));

  const scratch = mark();
  const map = drawDepthMap(view, i32(reach) + 3, false);
  const occlusion = map.createPlane(0);
  const halfBlurred = map.createPlane(0);
  measure(map, reach, occlusion);
  blurAlong(map, map.stride, occlusion, halfBlurred);
  blurAlong(map, 1, halfBlurred, occlusion);
  publish(map, occlusion);
  release(scratch);
}
