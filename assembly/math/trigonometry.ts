// Sines and arctangents of four floats, to within about 1e-6.
import { abs, div, gt, lt, madd, max, min, mul, negateWhere, ONE, select, splat, sub, times, ZERO } from "./simd";

/** sin(π x), by its Taylor series about the nearest zero. @inline */
export function sinPi(x: v128): v128 {
  const whole = f32x4.nearest(x);
  const half = times(whole, 0.5);
  const t = times(sub(x, whole), Mathf.PI);
  const t2 = mul(t, t);
  let series = madd(t2, splat(-1.0 / 39916800.0), splat(1.0 / 362880.0));
  series = madd(t2, series, splat(-1.0 / 5040.0));
  series = madd(t2, series, splat(1.0 / 120.0));
  series = madd(t2, series, splat(-1.0 / 6.0));
  return negateWhere(f32x4.ne(half, f32x4.floor(half)), mul(t, madd(t2, series, ONE)));
}

/** cos(π x) @inline */
export function cosPi(x: v128): v128 {
  return sinPi(sub(splat(0.5), x));
}

/** atan2(y, x) / π. The polynomial is Abramowitz and Stegun's 4.4.49. @inline */
export function atan2Pi(y: v128, x: v128): v128 {
  const t = div(min(abs(x), abs(y)), max(splat(f32.MIN_NORMAL_VALUE), max(abs(x), abs(y))));
  const t2 = mul(t, t);
  let series = madd(t2, splat(0.0028662257), splat(-0.0161657367));
  series = madd(t2, series, splat(0.0429096138));
  series = madd(t2, series, splat(-0.07528964));
  series = madd(t2, series, splat(0.1065626393));
  series = madd(t2, series, splat(-0.1420889944));
  series = madd(t2, series, splat(0.1999355085));
  series = madd(t2, series, splat(-0.3333314528));
  const inOctant = mul(times(t, 1 / Mathf.PI), madd(t2, series, ONE));
  const inQuadrant = select(gt(abs(y), abs(x)), sub(splat(0.5), inOctant), inOctant);
  return negateWhere(lt(y, ZERO), select(lt(x, ZERO), sub(ONE, inQuadrant), inQuadrant));
}
