import { and, ishl, ishr, isplat, or, times, toFloat, toInt } from "../math/simd";

/** @inline */
function toByte(x: v128): v128 {
  return toInt(times(x, 255));
}

/** Four RGBA pixels from channels on 0..1. @inline */
export function packPixels(r: v128, g: v128, b: v128, a: v128): v128 {
  return or(or(toByte(r), ishl(toByte(g), 8)), or(ishl(toByte(b), 16), ishl(toByte(a), 24)));
}

/** One channel of four pixels, on 0..1. @inline */
export function unpackChannel(pixels: v128, channel: i32): v128 {
  return times(toFloat(and(ishr(pixels, 8 * channel), isplat(255))), 1.0 / 255);
}
