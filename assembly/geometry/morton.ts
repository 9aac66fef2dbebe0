// Sorts points along a Morton curve, so that those near each other in the list are near each other in space.

import { mark, release } from "../math/arena";
import { Ints, Values, values, zeros } from "../math/arrays";
import { intX, intY, intZ } from "../math/lanes";
import { and, floorToInt, ishl, isplat, max, min, or, splat, sub, times, ZERO } from "../math/simd";
import { world } from "../scene/world";

/** For each axis. The code's 30 bits are sorted in three digits of this size. */
const BITS = 10;
const CELLS = 1 << BITS;

/** Puts two zeros after each bit. @inline */
function spread(cell: v128): v128 {
  cell = and(or(cell, ishl(cell, 16)), isplat(0x030000ff));
  cell = and(or(cell, ishl(cell, 8)), isplat(0x0300f00f));
  cell = and(or(cell, ishl(cell, 4)), isplat(0x030c30c3));
  return and(or(cell, ishl(cell, 2)), isplat(0x09249249));
}

/** @inline */
function digitOf(entry: u64, digit: i32): i32 {
  return i32(entry >> u64(32 + BITS * digit)) & (CELLS - 1);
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
  const cellsPerUnit = f32(CELLS) / side;
  for (let i = 0; i < count; i++) {
    const onGrid = times(sub(world.position(first + i, 0), low), cellsPerUnit);
    const bits = spread(floorToInt(min(splat(f32(CELLS - 1)), max(ZERO, onGrid))));
    const entry = (u64(intX(bits) | (intY(bits) << 1) | (intZ(bits) << 2)) << 32) | u64(first + i);
    spare[i] = entry;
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
