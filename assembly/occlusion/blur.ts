// One pass of a separable bilateral blur, which hardly crosses edges in depth.
import { Floats } from "../math/arrays";
import { abs, add, and, anyTrue, div, lt, madd, max, mul, ONE, or, splat, sub, times, ZERO } from "../math/simd";
import { pixelWidthAt } from "../shade/occlusion";
import { DepthMap, EMPTY } from "./depth-map";

/** Two opposite texels lie on the centre's plane until their mean depth is this many texel widths from its own. */
const PLANE_TOLERANCE: f32 = 3;
/** Failing that, each counts by itself, up to this difference in depth. */
const DEPTH_TOLERANCE: f32 = 7;
/** Every surface counts a little. A texel that is like none of its neighbours would otherwise stay as a speck. */
const MIN_WEIGHT: f32 = 0.1;

/** The kernel is 1, 2, 2, 2, 1, which gives the four sets of taps equal weight. `step` is the offset between its taps. */
export function blurAlong(map: DepthMap, step: i32, from: Floats, to: Floats): void {
  const grid = map.view.grid;
  const depths = map.opaque;
  for (let row = 0; row < grid.height; row++) {
    for (let at = row * map.stride, end = at + grid.width; at < end; at += 4) {
      const depth = depths.load4(at);
      const hasSurface = lt(depth, splat(EMPTY));
      if (!anyTrue(hasSurface)) continue;
      const neighbours = or(
        or(from.load4(at - step), from.load4(at + step)),
        or(from.load4(at - 2 * step), from.load4(at + 2 * step)),
      );
      if (!anyTrue(or(neighbours, from.load4(at)))) {
        to.store4(at, ZERO);
        continue;
      }
      const invWidth = div(ONE, pixelWidthAt(map.view, depth));
      let sum = from.load4(at);
      let weightSum = ONE;
      for (let distance = 1; distance <= 2; distance++) {
        const offset = distance * step;
        const before = mul(sub(depths.load4(at - offset), depth), invWidth);
        const after = mul(sub(depths.load4(at + offset), depth), invWidth);
        const planarity = max(splat(MIN_WEIGHT), sub(ONE, times(abs(add(before, after)), 0.5 / PLANE_TOLERANCE)));
        const kernel: f32 = distance === 1 ? 1 : 0.5;
        const weightBefore = times(weightOf(depths.load4(at - offset), before, planarity), kernel);
        const weightAfter = times(weightOf(depths.load4(at + offset), after, planarity), kernel);
        sum = madd(from.load4(at - offset), weightBefore, madd(from.load4(at + offset), weightAfter, sum));
        weightSum = add(weightSum, add(weightBefore, weightAfter));
      }
      to.store4(at, and(div(sum, weightSum), hasSurface));
    }
  }
}

/** A neighbour's weight, from its depth and its difference from the centre's in texel widths. @inline */
function weightOf(depth: v128, difference: v128, planarity: v128): v128 {
  return and(max(planarity, sub(ONE, times(abs(difference), 1 / DEPTH_TOLERANCE))), lt(depth, splat(EMPTY)));
}
