// Moves between the two layouts: one vector (x, y, z, w) in a register, or one component of four vectors.

/** @inline */
export function unpackLow(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}
/** @inline */
export function unpackHigh(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}
/** @inline */
export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}
/** @inline */
function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

// The columns of a transpose. The compiler shares the inner shuffles between them.

/** @inline */
export function xsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return lowHalves(unpackLow(a, b), unpackLow(c, d));
}
/** @inline */
export function ysOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return highHalves(unpackLow(a, b), unpackLow(c, d));
}
/** @inline */
export function zsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return lowHalves(unpackHigh(a, b), unpackHigh(c, d));
}
/** @inline */
export function wsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return highHalves(unpackHigh(a, b), unpackHigh(c, d));
}

/** @inline */
export function splatX(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 0, 0, 0, 0);
}
/** @inline */
export function splatY(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 1, 1, 1);
}
/** @inline */
export function splatZ(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 2, 2, 2, 2);
}
/** @inline */
export function splatW(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 3, 3, 3, 3);
}

/** @inline */
export function xOf(a: v128): f32 {
  return f32x4.extract_lane(a, 0);
}
/** @inline */
export function yOf(a: v128): f32 {
  return f32x4.extract_lane(a, 1);
}
/** @inline */
export function zOf(a: v128): f32 {
  return f32x4.extract_lane(a, 2);
}
/** @inline */
export function wOf(a: v128): f32 {
  return f32x4.extract_lane(a, 3);
}
/** @inline */
export function withW(a: v128, w: f32): v128 {
  return f32x4.replace_lane(a, 3, w);
}
/** @inline */
export function intX(a: v128): i32 {
  return i32x4.extract_lane(a, 0);
}
/** @inline */
export function intY(a: v128): i32 {
  return i32x4.extract_lane(a, 1);
}
/** @inline */
export function intZ(a: v128): i32 {
  return i32x4.extract_lane(a, 2);
}
/** @inline */
export function intW(a: v128): i32 {
  return i32x4.extract_lane(a, 3);
}

/** @inline */
function swapHalves(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 2, 3, 0, 1);
}
/** @inline */
function swapNeighbours(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 0, 3, 2);
}

/** @inline */
export function reduceMax(a: v128): f32 {
  const pairs = f32x4.pmax(a, swapHalves(a));
  return xOf(f32x4.pmax(pairs, swapNeighbours(pairs)));
}
/** @inline */
export function reduceMin(a: v128): f32 {
  const pairs = f32x4.pmin(a, swapHalves(a));
  return xOf(f32x4.pmin(pairs, swapNeighbours(pairs)));
}
/** @inline */
export function reduceAdd(a: v128): f32 {
  const pairs = f32x4.add(a, swapHalves(a));
  return xOf(f32x4.add(pairs, swapNeighbours(pairs)));
}

const spilled = memory.data(16, 16);

/** A lane that is not known when compiling. @inline */
export function laneOf(a: v128, lane: i32): f32 {
  v128.store(spilled, a);
  return load<f32>(spilled + (usize(lane) << 2));
}
