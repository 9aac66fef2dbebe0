// Short names for the SIMD instructions. Bare names work on four floats; names that start with `i` on four integers.

export const ZERO = f32x4(0, 0, 0, 0);
export const ONE = f32x4(1, 1, 1, 1);
export const LANE_INDICES = f32x4(0, 1, 2, 3);
export const ILANE_INDICES = i32x4(0, 1, 2, 3);
export const ALL_LANES = 0b1111;

/** @inline */
export function splat(a: f32): v128 {
  return f32x4.splat(a);
}
/** @inline */
export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}
/** @inline */
export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}
/** @inline */
export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}
/** @inline */
export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}
/** a·b + c, rounded twice on every machine. @inline */
export function madd(a: v128, b: v128, c: v128): v128 {
  return add(mul(a, b), c);
}
/** @inline */
export function times(a: v128, factor: f32): v128 {
  return mul(a, splat(factor));
}
/** @inline */
export function neg(a: v128): v128 {
  return f32x4.neg(a);
}
/** @inline */
export function abs(a: v128): v128 {
  return f32x4.abs(a);
}
/** @inline */
export function floor(a: v128): v128 {
  return f32x4.floor(a);
}
/** @inline */
export function sqrt(a: v128): v128 {
  return f32x4.sqrt(a);
}
/** @inline */
export function rsqrt(a: v128): v128 {
  return div(ONE, sqrt(a));
}
/** One instruction, unlike `f32x4.min`. A NaN in `b` gives `a`. @inline */
export function min(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}
/** One instruction, unlike `f32x4.max`. A NaN in `b` gives `a`. @inline */
export function max(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}
/** Clamps to 0..1, and turns NaN into 0. @inline */
export function saturate(a: v128): v128 {
  return min(ONE, max(ZERO, a));
}
/** @inline */
export function mix(a: v128, b: v128, t: v128): v128 {
  return madd(sub(b, a), t, a);
}
/** The value at barycentrics (b1, b2) of a triangle with these corner values. @inline */
export function barycentric(a0: v128, a1: v128, a2: v128, b1: v128, b2: v128): v128 {
  return madd(sub(a2, a0), b2, madd(sub(a1, a0), b1, a0));
}
/** @inline */
export function dot3(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return madd(az, bz, madd(ay, by, mul(ax, bx)));
}
/** a·b − c·d: one component of a cross product. @inline */
export function differenceOfProducts(a: v128, b: v128, c: v128, d: v128): v128 {
  return sub(mul(a, b), mul(c, d));
}

/** @inline */
export function lt(a: v128, b: v128): v128 {
  return f32x4.lt(a, b);
}
/** @inline */
export function gt(a: v128, b: v128): v128 {
  return f32x4.gt(a, b);
}
/** @inline */
export function ge(a: v128, b: v128): v128 {
  return f32x4.ge(a, b);
}
/** @inline */
export function eq(a: v128, b: v128): v128 {
  return f32x4.eq(a, b);
}
/** @inline */
export function and(a: v128, b: v128): v128 {
  return v128.and(a, b);
}
/** @inline */
export function or(a: v128, b: v128): v128 {
  return v128.or(a, b);
}
/** `a`, but zero in the lanes of `mask`. @inline */
export function andNot(a: v128, mask: v128): v128 {
  return v128.andnot(a, mask);
}
/** @inline */
export function select(mask: v128, a: v128, otherwise: v128): v128 {
  return v128.bitselect(a, otherwise, mask);
}
/** @inline */
export function negateWhere(mask: v128, a: v128): v128 {
  return v128.xor(a, i32x4.shl(mask, 31));
}
/** One bit a lane, from its sign. @inline */
export function bitmask(mask: v128): i32 {
  return i32x4.bitmask(mask);
}
/** @inline */
export function anyTrue(mask: v128): bool {
  return v128.any_true(mask);
}

/** @inline */
export function isplat(a: i32): v128 {
  return i32x4.splat(a);
}
/** @inline */
export function iadd(a: v128, b: v128): v128 {
  return i32x4.add(a, b);
}
/** @inline */
export function isub(a: v128, b: v128): v128 {
  return i32x4.sub(a, b);
}
/** @inline */
export function imul(a: v128, b: v128): v128 {
  return i32x4.mul(a, b);
}
/** @inline */
export function imin(a: v128, b: v128): v128 {
  return i32x4.min_s(a, b);
}
/** @inline */
export function imax(a: v128, b: v128): v128 {
  return i32x4.max_s(a, b);
}
/** @inline */
export function ishl(a: v128, bits: i32): v128 {
  return i32x4.shl(a, bits);
}
/** @inline */
export function ishr(a: v128, bits: i32): v128 {
  return i32x4.shr_s(a, bits);
}
/** @inline */
export function ieq(a: v128, b: v128): v128 {
  return i32x4.eq(a, b);
}
/** @inline */
export function igt(a: v128, b: v128): v128 {
  return i32x4.gt_s(a, b);
}
/** @inline */
export function inegative(a: v128): v128 {
  return ishr(a, 31);
}
/** @inline */
export function inegateWhere(mask: v128, a: v128): v128 {
  return isub(v128.xor(a, mask), mask);
}
/** @inline */
export function toFloat(a: v128): v128 {
  return f32x4.convert_i32x4_s(a);
}

/** Adding 1.5 · 2²³ leaves the nearest integer in the low bits, at a fraction of the cost of a conversion. */
const ROUNDER = f32x4(12582912, 12582912, 12582912, 12582912);

/** The nearest integer, for magnitudes below 2²². @inline */
export function toInt(a: v128): v128 {
  return isub(add(a, ROUNDER), ROUNDER);
}
/** @inline */
export function floorToInt(a: v128): v128 {
  return toInt(floor(a));
}

/** Two 16-bit integers in each lane. @inline */
export function pair(x: v128, y: v128): v128 {
  return v128.shuffle<i16>(x, ishl(y, 16), 0, 9, 2, 11, 4, 13, 6, 15);
}
/** x₁·x₂ + y₁·y₂ of two pairs, in one instruction. @inline */
export function pairDot(a: v128, b: v128): v128 {
  return i32x4.dot_i16x8_s(a, b);
}
