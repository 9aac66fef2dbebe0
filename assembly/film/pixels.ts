import { ishl, or, times, toInt } from "../math/simd";

/** @inline */
function toByte(x: v128): v128 {
  return toInt(times(x, 255));
}

/** Four RGBA pixels from channels on 0..1. @inline */
export function packPixels(r: v128, g: v128, b: v128, a: v128): v128 {
  return or(or(toByte(r), ishl(toByte(g), 8)), or(ishl(toByte(b), 16), ishl(toByte(a), 24)));
}
