// Sorts points along a Morton curve, so that those near each other in the list are near each other in space.

import { mark, release } from "../math/arena";
import { Ints, Values, values, zeros } from "../math/arrays";
import { unpackHigh, unpackLow, xsOf, ysOf, zsOf } from "../math/lanes";
import { minInt } from "../math/scalar";
import {
  and,
  floorToInt,
  ILANE_INDICES,
  iadd,
  ishl,
  isplat,
  max,
  min,
  or,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { world } from "../scene/world";

/** For each axis. The code's 30 bits are sorted in three digits of this size. */
const BITS = 10;
const CELLS = 1 << BITS;

/** The cells of four coordinates on the grid, with two zeros after each bit. @inline */
function spread(onGrid: v128): v128 {
  let cell = floorToInt(min(splat(f32(CELLS - 1)), max(ZERO, onGrid)));
  cell = and(or(cell, ishl(cell, 16)), isplat(0x030000ff));
  cell = and(or(cell, ishl(cell, 8)), isplat(0x0300f00f));
  cell = and(or(cell, ishl(cell, 4)), isplat(0x030c30c3));
  return and(or(cell, ishl(cell, 2)), isplat(0x09249249));
}

/** @inline */
function digitOf(entry: u64, digit: i32): i32 {
  return i32(entry >> u64(32 + BITS * digit)) & (CELLS - 1);
}

function encode(first: i32, count: i32, low: v128, cellsPerUnit: f32, entries: Values<u64>): void {
  const last = first + count - 1;
  for (let point = first; point <= last; point += 4) {
    const a = sub(world.position(point, 0), low);
    const b = sub(world.position(minInt(point + 1, last), 0), low);
    const c = sub(world.position(minInt(point + 2, last), 0), low);
    const d = sub(world.position(minInt(point + 3, last), 0), low);
    const x = spread(times(xsOf(a, b, c, d), cellsPerUnit));
    const y = spread(times(ysOf(a, b, c, d), cellsPerUnit));
    const z = spread(times(zsOf(a, b, c, d), cellsPerUnit));
    const codes = or(x, or(ishl(y, 1), ishl(z, 2)));
    const points = iadd(isplat(point), ILANE_INDICES);
    entries.store4(point - first, unpackLow(points, codes));
    entries.store4(point - first + 2, unpackHigh(points, codes));
  }
}

/** One pass of a radix sort. */
function sortByDigit(from: Values<u64>, to: Values<u64>, count: i32, digit: i32, counts: Ints): void {
  for (let value = 0, start = 0; value < CELLS; value++) {
    const size = counts[value];
    counts[value] = start;
    start += size;
  }
  for (let i = 0; i < count; i++) {
    const entry = from[i];
    const value = digitOf(entry, digit);
    const at = counts[value];
    to[at] = entry;
    counts[value] = at + 1;
  }
}

/**
 * Orders `count` of the world's points from `first`, on a grid over the cube with a corner at `low`. Each entry is
 *
 *     high │ code: 32 bits │ point: 32 bits │ low
 */
export function sortByMortonCode(first: i32, count: i32, low: v128, side: f32): Values<u64> {
  const sorted = values<u64>(count);
  const scratch = mark();
  const spare = values<u64>(count);
  const counts = zeros<i32>(3 * CELLS);
  encode(first, count, low, f32(CELLS) / side, spare);
  for (let i = 0; i < count; i++) {
    const entry = spare[i];
    counts[digitOf(entry, 0)] += 1;
    counts[CELLS + digitOf(entry, 1)] += 1;
    counts[2 * CELLS + digitOf(entry, 2)] += 1;
  }
  sortByDigit(spare, sorted, count, 0, counts);
  sortByDigit(sorted, spare, count, 1, counts.from(CELLS));
  sortByDigit(spare, sorted, count, 2, counts.from(2 * CELLS));
  release(scratch);
  return sorted;
}
