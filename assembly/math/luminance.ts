import { dot } from "./vector";

/** Of a linear colour with the primaries of sRGB. @inline */
export function luminance(color: v128): f32 {
  return dot(color, f32x4(0.2126, 0.7152, 0.0722, 0));
}
