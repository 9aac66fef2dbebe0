// Ambient occlusion from a depth map: how high the surfaces round each texel rise above its tangent plane.
// Nothing rises above a flat or convex surface, and what stands far in front is out of range, so it leaves no halo.
import { mark, release } from "../math/arena";
import { Floats, Records, zeros } from "../math/arrays";
import { unpackHigh, unpackLow } from "../math/lanes";
import { add, and, anyTrue, lt, madd, max, min, mul, ONE, saturate, splat, sub, times, ZERO } from "../math/simd";
import { View } from "../scene/view";
import { occlusionMap } from "../shade/occlusion";
import { blurAlong } from "./blur";
import { DepthMap, drawDepthMap, EMPTY, hasOnlyLinesAndPoints } from "./depth-map";
import { SurfelPacket } from "./surfels";
import { createTaps, TAP_COUNT, Tap, TURNS } from "./taps";

/** The sine of the least rise that counts. It hides the facets of a curved mesh. */
const LEAST_RISE: f32 = 0.12;
/** Half of the taps at most can meet the one wall of a corner, and those at a slant. */
const GAIN: f32 = 2.6;
/** Light that bounces keeps the deepest hole from black. */
const DARKEST: f32 = 0.85;

const patch = changetype<SurfelPacket>(memory.data(offsetof<SurfelPacket>(), 16));

/**
 * The mean rise of the taps over the patch. Where its normal is in doubt, two opposite taps count only as far as
 * they fold toward the camera, which takes no normal to tell. @inline
 */
function meanRise(taps: Records<Tap>): v128 {
  const slack = mul(add(patch.trust, patch.trust), patch.trust);
  let sum = ZERO;
  for (let i = 0; i < TAP_COUNT; i += 2) {
    const one = patch.riseTo(taps[i]);
    const oneInRange = patch.inRange;
    const oneRecession = patch.recession;
    const other = patch.riseTo(taps[i + 1]);
    const most = sub(slack, add(oneRecession, patch.recession));
    sum = madd(counted(min(one, most)), oneInRange, madd(counted(min(other, most)), patch.inRange, sum));
  }
  return times(sum, 1 / f32(TAP_COUNT));
}

/** @inline */
function counted(rise: v128): v128 {
  return max(ZERO, sub(rise, splat(LEAST_RISE)));
}

function measure(map: DepthMap, reach: f32, occlusion: Floats): void {
  const grid = map.view.grid;
  const taps = createTaps(reach, map.stride);
  // Points have no surface to take a normal from, so they face the camera and darken as they lie deeper.
  const facesCamera = hasOnlyLinesAndPoints();
  const gain: f32 = facesCamera ? 0.4 * GAIN : GAIN;
  for (let row = 0; row < grid.height; row++) {
    const rowTaps = changetype<Records<Tap>>(taps[(row % TURNS) * TAP_COUNT]);
    for (let column = 0; column < grid.width; column += 4) {
      const depths = map.opaque.from(row * map.stride + column);
      const isSeen = lt(depths.load4(0), splat(EMPTY));
      if (!anyTrue(isSeen)) continue;
      patch.moveTo(map, column, row);
      if (facesCamera) patch.faceCamera();
      else patch.findNormal(map.stride);
      const open = sub(ONE, saturate(times(meanRise(rowTaps), gain)));
      const hidden = times(sub(ONE, mul(open, open)), DARKEST);
      occlusion.store4(row * map.stride + column, and(hidden, isSeen));
    }
  }
}

function publish(map: DepthMap, occlusion: Floats): void {
  for (let row = 0; row <= map.view.grid.height; row++) {
    for (let column = 0; column < occlusionMap.stride; column += 4) {
      const depths = map.opaque.load4(row * map.stride + column);
      const hidden = occlusion.load4(row * map.stride + column);
      const to = occlusionMap.texels.addressOf(2 * (row * occlusionMap.stride + column));
      v128.store(to, unpackLow(depths, hidden));
      v128.store(to, unpackHigh(depths, hidden), 16);
    }
  }
}

/** `view` is the picture's camera on a grid `scale` times as fine. Surfaces hide each other within `reach` texels. */
export function computeAmbientOcclusion(
  view: View,
  reach: f32,
  scale: f32,
  pictureWidth: i32,
  pictureHeight: i32,
): void {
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
