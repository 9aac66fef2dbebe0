// The luminance of linear colours with the primaries of sRGB.
import { splatX, splatY, splatZ } from "./lanes";
import { dot3 } from "./simd";
import { Vec3 } from "./vec3";
import { dot } from "./vector";

const WEIGHTS = f32x4(0.2126, 0.7152, 0.0722, 0);

/** @inline */
export function luminance(color: v128): f32 {
  return dot(color, WEIGHTS);
}

/** @inline */
export function luminanceOf(colors: Vec3): v128 {
  return colors.dotVector(WEIGHTS);
}

/** For four colours that are held a channel to a vector. @inline */
export function luminanceOfChannels(r: v128, g: v128, b: v128): v128 {
  return dot3(r, g, b, splatX(WEIGHTS), splatY(WEIGHTS), splatZ(WEIGHTS));
}
