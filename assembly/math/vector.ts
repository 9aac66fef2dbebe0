// One vector in a register. The fourth lane is ignored.
import { xOf, yOf, zOf } from "./lanes";
import { abs, bitmask, differenceOfProducts, eq, gt, lt, mul, splat, times, ZERO } from "./simd";

const XYZ = 0b0111;

/** @inline */
export function isSameVector(a: v128, b: v128): bool {
  return (bitmask(eq(a, b)) & XYZ) === XYZ;
}

/** @inline */
export function isFiniteVector(a: v128): bool {
  return (bitmask(lt(abs(a), splat(Infinity))) & XYZ) === XYZ;
}

/** @inline */
export function isNonZero(a: v128): bool {
  return (bitmask(gt(abs(a), ZERO)) & XYZ) !== 0;
}

/** @inline */
export function dot(a: v128, b: v128): f32 {
  const product = mul(a, b);
  return xOf(product) + yOf(product) + zOf(product);
}

/** @inline */
function yzx(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 2, 0, 3);
}

/** @inline */
export function cross(a: v128, b: v128): v128 {
  return yzx(differenceOfProducts(a, yzx(b), yzx(a), b));
}

/** Zero, if the vector has no direction. @inline */
export function normalize(a: v128): v128 {
  const squared = dot(a, a);
  return squared > 0 && squared < f32.MAX_VALUE ? times(a, 1 / sqrt(squared)) : ZERO;
}

/** Like `normalize`, for components whose squares would not fit single precision. @inline */
export function directionOf(x: f64, y: f64, z: f64): v128 {
  const squared = x * x + y * y + z * z;
  const scale = 1 / sqrt(squared);
  return squared > 0 && squared < f64.MAX_VALUE ? f32x4(f32(x * scale), f32(y * scale), f32(z * scale), 0) : ZERO;
}
