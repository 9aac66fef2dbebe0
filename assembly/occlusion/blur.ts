// A separable bilateral blur, which hardly crosses edges in depth. Its kernel is 1, 2, 2, 2, 1, which gives the
// four sets of taps equal weight.
//
// Occlusion is measured at every second texel, in a chequer, so that a thin feature in any direction has its share. In
// a chequered plane, a texel's index is half that in the map. The pass down fills in the others.
//
//     │ 0 · 1 · 2 · │
//     │ · 3 · 4 · 5 │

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
/** A texel that was not measured, and whose neighbours weigh less than this, is on another surface, and takes less of their occlusion. */
const MIN_TOTAL_WEIGHT: f32 = 0.4;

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
    return and(div(this.sum, max(this.weight, splat(MIN_TOTAL_WEIGHT))), isSurface(this.invW));
  }
}

const average = changetype<Average>(memory.data(offsetof<Average>(), 16));

/** @inline */
function weightOf(invW: v128, rise: v128, planarity: v128): v128 {
  return and(max(planarity, sub(ONE, times(abs(rise), 1 / DEPTH_TOLERANCE))), isSurface(invW));
}

/** Adds the measured texels `rows` above and below a chequer's four from `at`, which is an index in the map. @inline */
function addRows(map: DepthMap, from: Floats, at: i32, rows: i32, kernel: f32): void {
  const above = at - rows * map.stride;
  const below = at + rows * map.stride;
  const invWAbove = loadAlternate(map.opaque, above);
  average.addPair(invWAbove, loadAlternate(map.opaque, below), from.load4(above >> 1), from.load4(below >> 1), kernel);
}

/** The bits of the values that `addRows` would read. @inline */
function bitsOfRows(map: DepthMap, from: Floats, at: i32, rows: i32): v128 {
  return or(from.load4((at - rows * map.stride) >> 1), from.load4((at + rows * map.stride) >> 1));
}

/** Blurs a chequered plane down, at twice the usual width, and adds it to another. */
export function blurWidely(map: DepthMap, from: Floats, to: Floats): void {
  const grid = map.view.grid;
  for (let row = 0; row < grid.height; row++) {
    for (let at = row * map.stride + (row & 1), end = row * map.stride + grid.width; at < end; at += 8) {
      const own = from.load4(at >> 1);
      if (!anyTrue(or(own, or(bitsOfRows(map, from, at, 2), bitsOfRows(map, from, at, 4))))) continue;
      average.start(map, loadAlternate(map.opaque, at), own, ONE);
      addRows(map, from, at, 2, 1);
      addRows(map, from, at, 4, 0.5);
      to.store4(at >> 1, add(to.load4(at >> 1), average.value));
    }
  }
}

/** Blurs a chequered plane down, into one whole row. */
export function blurDown(map: DepthMap, row: i32, from: Floats, to: Floats): void {
  const parity = row & 1;
  for (let column = 0, width = map.view.grid.width; column < width; column += 8) {
    const at = row * map.stride + column + parity;
    const own = from.load4(at >> 1);
    let measured = ZERO;
    let between = ZERO;
    if (anyTrue(or(own, or(bitsOfRows(map, from, at, 1), bitsOfRows(map, from, at, 2))))) {
      average.start(map, loadAlternate(map.opaque, at), own, ONE);
      addRows(map, from, at, 2, 0.5);
      measured = average.value;
      average.start(map, loadAlternate(map.opaque, at ^ 1), ZERO, ZERO);
      addRows(map, from, at ^ 1, 1, 1);
      between = average.value;
    }
    to.store4(column, parity ? unpackLow(between, measured) : unpackLow(measured, between));
    to.store4(column + 4, parity ? unpackHigh(between, measured) : unpackHigh(measured, between));
  }
}

/** Blurs one whole row into another. */
export function blurAcross(map: DepthMap, row: i32, from: Floats, to: Floats): void {
  const invW = map.opaque.from(row * map.stride);
  for (let at = 0, width = map.view.grid.width; at < width; at += 4) {
    let blurred = ZERO;
    if (anyTrue(or(from.load4(at - 2), from.load4(at + 2)))) {
      average.start(map, invW.load4(at), from.load4(at), ONE);
      average.addPair(invW.load4(at - 1), invW.load4(at + 1), from.load4(at - 1), from.load4(at + 1), 1);
      average.addPair(invW.load4(at - 2), invW.load4(at + 2), from.load4(at - 2), from.load4(at + 2), 0.5);
      blurred = average.value;
    }
    to.store4(at, blurred);
  }
}
