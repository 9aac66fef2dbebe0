// One pass of a separable bilateral blur, which does not cross edges in depth.
import { Floats } from "../math/arrays";
import { abs, add, anyTrue, div, lt, madd, mul, ONE, saturate, splat, sub, times } from "../math/simd";
import { pixelWidthAt } from "../shade/occlusion";
import { DepthMap, EMPTY } from "./depth-map";

/** Two opposite texels get no weight once their mean depth is this many texel widths from the centre's. */
const DEPTH_TOLERANCE: f32 = 3;

/** The kernel is 1, 2, 2, 2, 1, which gives the four sets of taps equal weight. `step` is 1 for x, or the stride for y. */
export function blurAlong(map: DepthMap, step: i32, from: Floats, to: Floats): void {
  const grid = map.view.grid;
  const depths = map.opaque;
  for (let row = 0; row < grid.height; row++) {
    for (let at = row * map.stride, end = at + grid.width; at < end; at += 4) {
      const depth = depths.load4(at);
      if (!anyTrue(lt(depth, splat(EMPTY)))) continue;
      const invTolerance = div(splat(1 / DEPTH_TOLERANCE), pixelWidthAt(map.view, depth));
      const innerWeight = planarity(depth, pairSum(depths, at, step), invTolerance);
      const outerWeight = times(planarity(depth, pairSum(depths, at, 2 * step), invTolerance), 0.5);
      const sum = madd(
        pairSum(from, at, step),
        innerWeight,
        madd(pairSum(from, at, 2 * step), outerWeight, from.load4(at)),
      );
      to.store4(at, div(sum, madd(add(innerWeight, outerWeight), splat(2), ONE)));
    }
  }
}

/** The sum of the values to either side. @inline */
function pairSum(plane: Floats, at: i32, step: i32): v128 {
  return add(plane.load4(at - step), plane.load4(at + step));
}

/** 1 on a plane, however steep, and 0 across an edge. @inline */
function planarity(depth: v128, pair: v128, invTolerance: v128): v128 {
  return saturate(sub(ONE, mul(abs(sub(times(pair, 0.5), depth)), invTolerance)));
}
