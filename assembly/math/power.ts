// Logarithms and powers of four floats, from polynomials fitted at Chebyshev nodes.
import { iadd, ishl, ishr, isplat, isub, madd, max, mul, ONE, splat, sub, toFloat, toInt } from "./simd";

const MANTISSA_BITS = 23;
const SQRT_HALF_BITS = 0x3f3504f3;

/** For x > 0. The error is relative, below 1e-4, so a high power of a number near 1 stays right. @inline */
export function log2(x: v128): v128 {
  const exponent = ishr(isub(x, isplat(SQRT_HALF_BITS)), MANTISSA_BITS);
  const m = sub(isub(x, ishl(exponent, MANTISSA_BITS)), ONE);
  const m2 = mul(m, m);
  const high = madd(m2, splat(0.25028785), madd(m, splat(-0.38967522), splat(0.48573784)));
  return madd(madd(m2, high, madd(m, splat(-0.72062922), splat(1.4426405))), m, toFloat(exponent));
}

/** For x < 127. The result is at least 2⁻⁶⁰, which keeps later products clear of slow denormals. @inline */
export function exp2(x: v128): v128 {
  const bounded = max(splat(-60), x);
  const whole = toInt(bounded);
  const f = sub(bounded, toFloat(whole));
  const series = madd(
    mul(f, f),
    madd(f, splat(0.0096567103), splat(0.055838283)),
    madd(f, splat(0.2402253), splat(0.69313673)),
  );
  return iadd(madd(series, f, ONE), ishl(whole, MANTISSA_BITS));
}

/** @inline */
export function power(x: v128, exponent: v128): v128 {
  return exp2(mul(log2(x), exponent));
}
