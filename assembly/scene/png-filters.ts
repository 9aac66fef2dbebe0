// Undoes PNG's filters, which predict each byte from those to the left (a), above (b), and above and to the left (c).
//
// A pixel needs the one before it, so a row cannot be vectorised. Several rows can: each takes a 32-bit lane, and runs one
// pixel behind the row above. One step finds the pixels marked x:
//
//   the row above    · · · · c b
//   lane 0           · · · · a x
//   lane 1           · · · · x
//   lane 2           · · · x
//   lane 3           · · x
//
// A step is one long chain of dependent instructions, so a second vector, four rows further down, is nearly free.
import { allocate } from "../math/arena";
import { and, andNot, iadd, ieq, igt, inegative, isplat, or, ZERO } from "../math/simd";
import { Bitmap, loadWords } from "./bitmap";

enum Filter {
  None,
  Sub,
  Up,
  Average,
  Paeth,
}

const LANES = 8;

/** Masks of the neighbours that each of four rows is predicted from. */
@unmanaged
class Predictor {
  usesA: v128;
  usesB: v128;
  usesC: v128;
  usesAverage: v128;

  /** Paeth's predictor gives a where b and c are 0, and b where a and c are. */
  @inline read(filtered: usize, rowBytes: usize): void {
    const filters = and(loadLanes(filtered, rowBytes), isplat(255));
    this.usesC = ieq(filters, isplat(Filter.Paeth));
    this.usesA = or(this.usesC, ieq(filters, isplat(Filter.Sub)));
    this.usesB = or(this.usesC, ieq(filters, isplat(Filter.Up)));
    this.usesAverage = ieq(filters, isplat(Filter.Average));
  }

  @inline addTo(differences: v128, a: v128, b: v128, c: v128): v128 {
    const known = i8x16.add(differences, and(average(a, b), this.usesAverage));
    return addPaeth(known, and(a, this.usesA), and(b, this.usesB), and(c, this.usesC));
  }
}

const upper = changetype<Predictor>(memory.data(offsetof<Predictor>(), 16));
const lower = changetype<Predictor>(memory.data(offsetof<Predictor>(), 16));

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

/** Fills the bitmap's rows from `top`, a multiple of eight, to `bottom`. */
export function unfilterRows(filtered: usize, bitmap: Bitmap, top: i32, bottom: i32): void {
  for (let y = top; y < bottom; y += LANES, filtered += usize(LANES) * filteredRowBytes(bitmap)) {
    unfilterEight(filtered, bitmap, y);
  }
}

function unfilterEight(filtered: usize, bitmap: Bitmap, y: i32): void {
  const rowBytes = filteredRowBytes(bitmap);
  upper.read(filtered, rowBytes);
  lower.read(filtered + 4 * rowBytes, rowBytes);
  const channels = usize(bitmap.channels);
  const stride = usize(bitmap.stride);
  const fromLane = rowBytes - channels;
  const toLane = stride - channels;
  let upperA = ZERO;
  let upperC = ZERO;
  let lowerA = ZERO;
  let lowerC = ZERO;
  // The upper lanes' columns. Left of the image, all is 0.
  let x = i32x4(0, -1, -2, -3);
  let to = bitmap.row(y);
  const end = to + usize(bitmap.width + LANES - 1) * channels;
  for (let from = filtered + 1; to < end; from += channels, to += channels) {
    const upperB = shiftIn(v128.load32_splat(to - stride), upperA);
    const lowerB = shiftIn(upperA, lowerA);
    upperA = upper.addTo(andNot(loadLanes(from, fromLane), inegative(x)), upperA, upperB, upperC);
    lowerA = lower.addTo(and(loadLanes(from + 4 * fromLane, fromLane), igt(x, isplat(3))), lowerA, lowerB, lowerC);
    upperC = upperB;
    lowerC = lowerB;
    x = iadd(x, isplat(1));
    storeLanes(to, toLane, upperA);
    storeLanes(to + 4 * toLane, toLane, lowerA);
  }
}

/** @inline */
function loadLanes(first: usize, step: usize): v128 {
  return loadWords(first, first + step, first + 2 * step, first + 3 * step);
}

/** The fourth byte after an RGB pixel is overwritten by the next. @inline */
function storeLanes(first: usize, step: usize, words: v128): void {
  v128.store32_lane(first, words, 0);
  v128.store32_lane(first + step, words, 1);
  v128.store32_lane(first + 2 * step, words, 2);
  v128.store32_lane(first + 3 * step, words, 3);
}

/** Moves each of `words` to the next lane, and the last of `before` to the first. @inline */
function shiftIn(before: v128, words: v128): v128 {
  return v128.shuffle<i32>(before, words, 3, 4, 5, 6);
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
