// The cosine of four floats.
import { abs, madd, mul, splat, sub } from "./simd";

/** cos(2π · turns), to within 1e-5: Taylor's series for the sine, within a quarter turn of its zero. @inline */
export function cosTurns(turns: v128): v128 {
  const x = sub(splat(0.25), abs(sub(turns, f32x4.nearest(turns))));
  const x2 = mul(x, x);
  const high = madd(madd(x2, splat(42.058694), splat(-76.70586)), x2, splat(81.605249));
  return mul(madd(madd(high, x2, splat(-41.341702)), x2, splat(6.2831853)), x);
}
