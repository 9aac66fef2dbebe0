import { above, choose, ishl, madd, mul, or, root, splat, times, toInt } from "../math/simd";

/** The sRGB curve on 0..1, within 0.02 of a level. In t = x^¼ it is nearly a parabola. @inline */
export function encodeSrgb(x: v128): v128 {
  const t2 = root(x);
  const t = root(t2);
  const high = madd(t2, splat(0.076492497), madd(t, splat(-0.32343168), splat(1.1120896)));
  const curve = madd(t2, high, madd(t, splat(0.19995362), splat(-0.065081309)));
  return choose(above(x, splat(0.0031308)), curve, mul(x, splat(12.92)));
}

/** @inline */
function toByte(x: v128): v128 {
  return toInt(times(x, 255));
}

/** Four RGBA pixels from channels on 0..1. @inline */
export function packPixels(r: v128, g: v128, b: v128, a: v128): v128 {
  return or(or(toByte(r), ishl(toByte(g), 8)), or(ishl(toByte(b), 16), ishl(toByte(a), 24)));
}
