// A separable bilateral blur, which hardly crosses edges in depth. Occlusion is measured in the even columns only, and
// kept in narrow planes, where a texel's index is half that in the map. The pass across fills in the odd columns.

import { Floats } from "../math/arrays";
import { unpackHigh, unpackLow } from "../math/lanes";
import { abs, add, and, anyTrue, div, madd, max, mul, ONE, or, splat, sub, times, ZERO } from "../math/simd";
import { DepthMap, isSurface, loadAlternate } from "./depth-map";

/** Two opposite texels lie on the centre's plane until their mean depth is this many texel widths from its own. */
const PLANE_TOLERANCE: f32 = 3;
/** Failing that, each counts by itself, up to this difference in depth. */
const DEPTH_TOLERANCE: f32 = 7;
/** Every surface counts a little. A texel that is like none of its neighbours would otherwise stay as a speck. */
const MIN_WEIGHT: f32 = 0.1;
/** An odd texel whose neighbours weigh less than this is on another surface, and takes less of their occlusion. */
const MIN_ODD_WEIGHT: f32 = 0.4;

/** Weighted sums for four texels. */
@unmanaged
class Average {
  sum: v128;
  weight: v128;
  private invW: v128;
  private risePerInvW: v128;

  @inline start(map: DepthMap, invW: v128, sum: v128, weight: v128): void {
    this.invW = invW;
    this.risePerInvW = map.risePerInvW(invW);
    this.sum = sum;
    this.weight = weight;
  }

  /** Adds the values of two opposite neighbours. */
  @inline addPair(invWBefore: v128, invWAfter: v128, before: v128, after: v128, kernel: f32): void {
    const riseBefore = mul(sub(invWBefore, this.invW), this.risePerInvW);
    const riseAfter = mul(sub(invWAfter, this.invW), this.risePerInvW);
    const planarity = max(splat(MIN_WEIGHT), sub(ONE, times(abs(add(riseBefore, riseAfter)), 0.5 / PLANE_TOLERANCE)));
    const weightBefore = times(weightOf(invWBefore, riseBefore, planarity), kernel);
    const weightAfter = times(weightOf(invWAfter, riseAfter, planarity), kernel);
    this.sum = madd(before, weightBefore, madd(after, weightAfter, this.sum));
    this.weight = add(this.weight, add(weightBefore, weightAfter));
  }

  @inline get value(): v128 {
    return and(div(this.sum, max(this.weight, splat(MIN_ODD_WEIGHT))), isSurface(this.invW));
  }
}

const average = changetype<Average>(memory.data(offsetof<Average>(), 16));

/** @inline */
function weightOf(invW: v128, rise: v128, planarity: v128): v128 {
  return and(max(planarity, sub(ONE, times(abs(rise), 1 / DEPTH_TOLERANCE))), isSurface(invW));
}

/**
 * Adds the blur of one narrow plane to another. The kernel is 1, 2, 2, 2, 1, which gives the four sets of taps equal
 * weight, and its taps are `rows` apart.
 */
export function blurDown(map: DepthMap, rows: i32, from: Floats, to: Floats): void {
  const grid = map.view.grid;
  const step = (rows * map.stride) >> 1;
  for (let row = 0; row < grid.height; row++) {
    for (let at = (row * map.stride) >> 1, end = at + (grid.width >> 1); at < end; at += 4) {
      const near = or(from.load4(at - step), from.load4(at + step));
      const far = or(from.load4(at - 2 * step), from.load4(at + 2 * step));
      if (!anyTrue(or(or(near, far), from.load4(at)))) continue;
      average.start(map, loadAlternate(map.opaque, 2 * at), from.load4(at), ONE);
      addRows(map, from, at - step, at + step, 1);
      addRows(map, from, at - 2 * step, at + 2 * step, 0.5);
      to.store4(at, add(to.load4(at), average.value));
    }
  }
}

/** @inline */
function addRows(map: DepthMap, from: Floats, above: i32, below: i32, kernel: f32): void {
  const invWAbove = loadAlternate(map.opaque, 2 * above);
  average.addPair(invWAbove, loadAlternate(map.opaque, 2 * below), from.load4(above), from.load4(below), kernel);
}

/** Blurs one row of a narrow plane into a row of full width. The kernel is the same, with its odd columns left out. */
export function blurAcross(map: DepthMap, row: i32, from: Floats, to: Floats): void {
  const texels = map.opaque.from(row * map.stride);
  const values = from.from((row * map.stride) >> 1);
  for (let column = 0, width = map.view.grid.width; column < width; column += 8) {
    const left = values.load4((column >> 1) - 1);
    const middle = values.load4(column >> 1);
    const right = values.load4((column >> 1) + 1);
    let even = ZERO;
    let odd = ZERO;
    if (anyTrue(or(left, right))) {
      const invW = loadAlternate(texels, column);
      const invWRight = loadAlternate(texels, column + 2);
      average.start(map, invW, middle, ONE);
      average.addPair(loadAlternate(texels, column - 2), invWRight, left, right, 0.5);
      even = average.value;
      average.start(map, loadAlternate(texels, column + 1), ZERO, ZERO);
      average.addPair(invW, invWRight, middle, right, 1);
      odd = average.value;
    }
    to.store4(column, unpackLow(even, odd));
    to.store4(column + 4, unpackHigh(even, odd));
  }
}
