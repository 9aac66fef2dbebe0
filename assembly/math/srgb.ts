import { power } from "./power";
import { gt, madd, mul, select, splat, sqrt, times } from "./simd";

/** The sRGB curve on 0..1, within 0.02 of an 8-bit level. It is fitted as a quartic in t = x^¼. @inline */
export function encodeSrgb(x: v128): v128 {
  const t2 = sqrt(x);
  const t = sqrt(t2);
  const high = madd(t2, splat(0.076492497), madd(t, splat(-0.32343168), splat(1.1120896)));
  const curve = madd(t2, high, madd(t, splat(0.19995362), splat(-0.065081309)));
  return select(gt(x, splat(0.0031308)), curve, mul(x, splat(12.92)));
}

/** @inline */
export function decodeSrgb(x: v128): v128 {
  const curve = power(madd(x, splat(1 / 1.055), splat(0.055 / 1.055)), splat(2.4));
  return select(gt(x, splat(0.04045)), curve, times(x, 1 / 12.92));
}
