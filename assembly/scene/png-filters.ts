// Undoes PNG's filters, which predict each byte from those to the left (a), above (b), and above and to the left (c).
//
// A pixel needs the one before it, so a row cannot be vectorised. Four rows can: each takes a 32-bit lane, and runs one
// pixel behind the row above. One step finds the pixels marked x:
//
//   the row above    · · · · c b
//   lane 0           · · · · a x
//   lane 1           · · · · x
//   lane 2           · · · x
//   lane 3           · · x
import { allocate } from "../math/arena";
import { and, ieq, isplat, or, ZERO } from "../math/simd";
import { Bitmap, loadWords } from "./bitmap";

enum Filter {
  None,
  Sub,
  Up,
  Average,
  Paeth,
}

const LANES = 4;

/** Allocates pixels for `unfilterRows`: a row of zeros above, whole groups of rows, and gaps for lanes to run into. */
export function allocateForUnfiltering(bitmap: Bitmap): usize {
  bitmap.stride = (bitmap.width + LANES) * bitmap.channels;
  const start = allocate(bitmap.height + LANES, bitmap.stride);
  memory.fill(start, 0, bitmap.stride);
  bitmap.bytes = start + usize(bitmap.stride);
  return start;
}

/** A filtered row is the filter's number, and then a difference for each byte. @inline */
export function filteredRowBytes(bitmap: Bitmap): usize {
  return usize(1 + bitmap.width * bitmap.channels);
}

/** Fills the bitmap's rows from `top`, a multiple of four, to `bottom`. */
export function unfilterRows(filtered: usize, bitmap: Bitmap, top: i32, bottom: i32): void {
  for (let y = top; y < bottom; y += LANES, filtered += usize(LANES) * filteredRowBytes(bitmap)) {
    unfilterFour(filtered, bitmap, y);
  }
}

function unfilterFour(filtered: usize, bitmap: Bitmap, y: i32): void {
  const rowBytes = filteredRowBytes(bitmap);
  const filters = and(loadLanes(filtered, rowBytes), isplat(255));
  // Paeth's predictor gives a where b and c are 0, and b where a and c are.
  const usesC = ieq(filters, isplat(Filter.Paeth));
  const usesA = or(usesC, ieq(filters, isplat(Filter.Sub)));
  const usesB = or(usesC, ieq(filters, isplat(Filter.Up)));
  const usesAverage = ieq(filters, isplat(Filter.Average));

  const channels = usize(bitmap.channels);
  const stride = usize(bitmap.stride);
  const fromLane = rowBytes - channels;
  const toLane = stride - channels;
  let a = ZERO;
  let c = ZERO;
  // Left of the image, all is 0.
  let hasStarted = i32x4(-1, 0, 0, 0);
  let to = bitmap.row(y);
  const end = to + usize(bitmap.width + LANES - 1) * channels;
  for (let from = filtered + 1; to < end; from += channels, to += channels) {
    const b = or(toNextLane(a), v128.load32_zero(to - stride));
    const known = i8x16.add(and(loadLanes(from, fromLane), hasStarted), and(average(a, b), usesAverage));
    a = addPaeth(known, and(a, usesA), and(b, usesB), and(c, usesC));
    c = b;
    hasStarted = or(hasStarted, toNextLane(hasStarted));
    // The fourth byte after an RGB pixel is overwritten by the next.
    v128.store32_lane(to, a, 0);
    v128.store32_lane(to + toLane, a, 1);
    v128.store32_lane(to + 2 * toLane, a, 2);
    v128.store32_lane(to + 3 * toLane, a, 3);
  }
}

/** @inline */
function loadLanes(first: usize, step: usize): v128 {
  return loadWords(first, first + step, first + 2 * step, first + 3 * step);
}

/** Moves each lane to the next, and clears the first. @inline */
function toNextLane(words: v128): v128 {
  return i8x16.swizzle(words, i8x16(-1, -1, -1, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11));
}

/** Rounded down. @inline */
function average(a: v128, b: v128): v128 {
  return i8x16.sub(i8x16.avgr_u(a, b), and(v128.xor(a, b), i8x16.splat(1)));
}

/**
 * Adds whichever of a, b and c is nearest to a + b − c. That is the greater of a and b if it rises above c at least
 * twice as far as the lesser falls below, and the other way round. In this form, nothing needs more than a byte.
 * @inline
 */
function addPaeth(bytes: v128, a: v128, b: v128, c: v128): v128 {
  const rise = i8x16.sub_sat_u(i8x16.max_u(a, b), c);
  const fall = i8x16.sub_sat_u(c, i8x16.min_u(a, b));
  const up = and(rise, i8x16.le_u(fall, i8x16.sub_sat_u(rise, fall)));
  const down = and(fall, i8x16.le_u(rise, i8x16.sub_sat_u(fall, rise)));
  return i8x16.sub(i8x16.add(i8x16.add(bytes, c), up), down);
}
