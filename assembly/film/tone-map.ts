// Tone mapping. It runs on each fragment and not each pixel, which keeps the edges of very bright surfaces smooth and
// leaves the background as it was given.
import { add, anyTrue, div, dot3, gt, madd, max, min, mix, mul, ONE, splat, sub, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { renderOptions, ToneMapping } from "../scene/options";

const MAX_RADIANCE: f32 = 1e12;

// Khronos PBR Neutral.
const FRESNEL_90: f32 = 0.04;
const COMPRESSION_START: f32 = 0.8 - FRESNEL_90;
const DESATURATION: f32 = 0.15;

/** @inline */
export function expose(x: v128, exposure: f32): v128 {
  return min(splat(MAX_RADIANCE), max(ZERO, times(x, exposure)));
}

/** Applies the exposure and the tone curve to four colours, in place. */
export function toneMap(I: Vec3): void {
  const exposure = renderOptions.exposure;
  I.set(expose(I.x, exposure), expose(I.y, exposure), expose(I.z, exposure));
  if (renderOptions.toneMapping === ToneMapping.Aces) aces(I);
  if (renderOptions.toneMapping !== ToneMapping.Neutral) return;
  removeFresnel(I.x, I.y, I.z, I);
  if (anyTrue(needsCompression(I))) compressHighlights(I);
}

/** PBR Neutral's first step takes off the white that a dielectric reflects, and less of it near black. @inline */
export function removeFresnel(r: v128, g: v128, b: v128, out: Vec3): void {
  const x = min(splat(2 * FRESNEL_90), min(min(r, g), b));
  const offset = sub(x, times(mul(x, x), 0.25 / FRESNEL_90));
  out.set(sub(r, offset), sub(g, offset), sub(b, offset));
}

/** @inline */
export function needsCompression(I: Vec3): v128 {
  return gt(I.maxComponent, splat(COMPRESSION_START));
}

/** Its second step, which leaves darker colours as they are. @inline */
export function compressHighlights(I: Vec3): void {
  const peak = max(I.maxComponent, splat(COMPRESSION_START));
  const headroom: f32 = 1 - COMPRESSION_START;
  const newPeak = sub(ONE, div(splat(headroom * headroom), add(peak, splat(headroom - COMPRESSION_START))));
  const scale = div(newPeak, peak);
  const toWhite = sub(ONE, div(ONE, madd(sub(peak, newPeak), splat(DESATURATION), ONE)));
  I.set(
    mix(mul(I.x, scale), newPeak, toWhite),
    mix(mul(I.y, scale), newPeak, toWhite),
    mix(mul(I.z, scale), newPeak, toWhite),
  );
}

/** @inline */
function acesCurve(x: v128): v128 {
  return div(
    madd(x, add(x, splat(0.0245786)), splat(-0.000090537)),
    madd(x, madd(x, splat(0.983729), splat(0.432951)), splat(0.238081)),
  );
}

/** Stephen Hill's fit, brightened by 1 / 0.6 as in glTF viewers. */
function aces(I: Vec3): void {
  I.setScaled(I.x, I.y, I.z, splat(1 / 0.6));
  const r = acesCurve(I.dot3(splat(0.59719), splat(0.35458), splat(0.04823)));
  const g = acesCurve(I.dot3(splat(0.076), splat(0.90834), splat(0.01566)));
  const b = acesCurve(I.dot3(splat(0.0284), splat(0.13383), splat(0.83777)));
  I.x = dot3(r, g, b, splat(1.60475), splat(-0.53108), splat(-0.07367));
  I.y = dot3(r, g, b, splat(-0.10208), splat(1.10813), splat(-0.00605));
  I.z = dot3(r, g, b, splat(-0.00327), splat(-0.07276), splat(1.07602));
}
