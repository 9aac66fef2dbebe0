// Denoises the light and the floor's shadow in a window of path-traced pixels.
//
// Light is divided by the albedo before it is filtered, and multiplied by it afterwards, so a texture stays as sharp as
// it was traced. Coverage is divided out likewise, which leaves silhouettes alone.

import { Floats, Records } from "../math/arrays";
import { wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { luminanceOfChannels } from "../math/luminance";
import {
  abs,
  add,
  and,
  anyTrue,
  div,
  dot3,
  gt,
  madd,
  max,
  min,
  mul,
  ONE,
  saturate,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { PathPixel } from "../pathtrace/pixel";
import { Filter } from "./filter";
import { dimFireflies } from "./fireflies";
import { MARGIN, Signal, WINDOW } from "./planes";

/** Brighter light is filtered as this, which keeps sums of its squares finite. */
const MAX_SIGNAL: f32 = 1e15;
const MIN_COVERAGE: f32 = 1e-5;
/** Added to the albedo, since even a black surface has highlights. */
const ALBEDO_FLOOR: f32 = 0.02;
/** Allows for the curve of a surface that faces the camera. */
const MIN_RELATIVE_SLOPE: f32 = 0.001;

/** `pixels` is a window, whose tile is `width` by `height`. Only the tile is changed. */
export function denoise(filter: Filter, pixels: Records<PathPixel>, width: i32, height: i32, samples: i32): void {
  filter.width = width;
  filter.height = height;
  let hasShadow = false;
  for (let y = 0; y < height + 2 * MARGIN; y++) {
    for (let x = 0; x < width + 2 * MARGIN; x += 4) {
      if (loadLight(filter, pixels, y * WINDOW + x, samples)) hasShadow = true;
    }
  }
  measureDepthSlopes(filter);
  dimFireflies(filter.noisy, filter.even.luminance, width, height);
  storeLight(filter, filter.run(), pixels);
  if (!hasShadow) return;
  for (let y = 0; y < height + 2 * MARGIN; y++) {
    for (let x = 0; x < width + 2 * MARGIN; x += 4) loadShadow(filter, pixels, y * WINDOW + x, samples);
  }
  storeShadow(filter, filter.run(), pixels);
}

/** 1 / coverage, or 0 where there is none. @inline */
function inverseOf(coverage: v128): v128 {
  return and(div(ONE, coverage), gt(coverage, splat(MIN_COVERAGE)));
}

/** @inline */
function bounded(x: v128): v128 {
  return min(splat(MAX_SIGNAL), max(ZERO, x));
}

/** One sample says nothing of its variance, so its error is taken to be as large as itself. @inline */
function varianceOf(measured: v128, mean: v128, samples: i32): v128 {
  return samples > 1 ? min(splat(MAX_SIGNAL * MAX_SIGNAL), max(ZERO, measured)) : mul(mean, mean);
}

/** Loads four pixels. Returns whether any has a shadow. */
function loadLight(filter: Filter, pixels: Records<PathPixel>, p: i32, samples: i32): bool {
  const guides = filter.guides;
  const noisy = filter.noisy;
  const a = pixels[p];
  const b = pixels[p + 1];
  const c = pixels[p + 2];
  const d = pixels[p + 3];
  const coverage = wsOf(a.radiance, b.radiance, c.radiance, d.radiance);
  const scale = inverseOf(coverage);
  guides.coverage.store4(p, coverage);

  const albedoR = madd(bounded(xsOf(a.albedo, b.albedo, c.albedo, d.albedo)), scale, splat(ALBEDO_FLOOR));
  const albedoG = madd(bounded(ysOf(a.albedo, b.albedo, c.albedo, d.albedo)), scale, splat(ALBEDO_FLOOR));
  const albedoB = madd(bounded(zsOf(a.albedo, b.albedo, c.albedo, d.albedo)), scale, splat(ALBEDO_FLOOR));
  guides.albedoR.store4(p, albedoR);
  guides.albedoG.store4(p, albedoG);
  guides.albedoB.store4(p, albedoB);

  const red = xsOf(a.radiance, b.radiance, c.radiance, d.radiance);
  const green = ysOf(a.radiance, b.radiance, c.radiance, d.radiance);
  const blue = zsOf(a.radiance, b.radiance, c.radiance, d.radiance);
  // Luminance is divided as a whole, like its variance. By channels, a highlight on pure red would swamp it.
  const gain = div(scale, luminanceOfChannels(albedoR, albedoG, albedoB));
  const luminance = bounded(mul(luminanceOfChannels(red, green, blue), gain));
  const variance = mul(wsOf(a.albedo, b.albedo, c.albedo, d.albedo), mul(gain, gain));
  noisy.r.store4(p, bounded(div(mul(red, scale), albedoR)));
  noisy.g.store4(p, bounded(div(mul(green, scale), albedoG)));
  noisy.b.store4(p, bounded(div(mul(blue, scale), albedoB)));
  noisy.luminance.store4(p, luminance);
  noisy.variance.store4(p, varianceOf(variance, luminance, samples));

  const x = mul(xsOf(a.normal, b.normal, c.normal, d.normal), scale);
  const y = mul(ysOf(a.normal, b.normal, c.normal, d.normal), scale);
  const z = mul(zsOf(a.normal, b.normal, c.normal, d.normal), scale);
  guides.normalX.store4(p, x);
  guides.normalY.store4(p, y);
  guides.normalZ.store4(p, z);
  // The mean of unit vectors falls short of unit length by their variance.
  guides.normalVariance.store4(p, times(saturate(sub(ONE, dot3(x, y, z, x, y, z))), 1 / f32(samples)));
  guides.depth.store4(p, mul(wsOf(a.normal, b.normal, c.normal, d.normal), scale));
  return anyTrue(gt(xsOf(a.extras, b.extras, c.extras, d.extras), ZERO));
}

/** The lesser of a pixel's two steps along an axis, since the other may cross to another surface. @inline */
function slopeAlong(depth: Floats, p: i32, stride: i32): v128 {
  const z = depth.load4(p);
  return min(abs(sub(depth.load4(p - stride), z)), abs(sub(depth.load4(p + stride), z)));
}

function measureDepthSlopes(filter: Filter): void {
  const depth = filter.guides.depth;
  for (let y = 1; y < filter.height + 2 * MARGIN - 1; y++) {
    for (let p = y * WINDOW + 1, end = p + filter.width + 2 * MARGIN - 2; p < end; p += 4) {
      const slope = add(slopeAlong(depth, p, 1), slopeAlong(depth, p, WINDOW));
      filter.guides.depthSlope.store4(p, madd(abs(depth.load4(p)), splat(MIN_RELATIVE_SLOPE), slope));
    }
  }
}

function storeLight(filter: Filter, light: Signal, pixels: Records<PathPixel>): void {
  const guides = filter.guides;
  for (let y = MARGIN; y < MARGIN + filter.height; y++) {
    for (let p = y * WINDOW + MARGIN, end = p + filter.width; p < end; p++) {
      const coverage = guides.coverage[p];
      const albedo = f32x4(guides.albedoR[p], guides.albedoG[p], guides.albedoB[p], 1);
      pixels[p].radiance = times(mul(f32x4(light.r[p], light.g[p], light.b[p], 1), albedo), coverage);
    }
  }
}

/** The floor is one plain surface, so it has no guides but its coverage. */
function loadShadow(filter: Filter, pixels: Records<PathPixel>, p: i32, samples: i32): void {
  const guides = filter.guides;
  const noisy = filter.noisy;
  const a = pixels[p].extras;
  const b = pixels[p + 1].extras;
  const c = pixels[p + 2].extras;
  const d = pixels[p + 3].extras;
  const coverage = saturate(sub(ONE, guides.coverage.load4(p)));
  const scale = inverseOf(coverage);
  const shadow = saturate(mul(xsOf(a, b, c, d), scale));
  guides.clear4(p, coverage);
  noisy.r.store4(p, shadow);
  noisy.g.store4(p, shadow);
  noisy.b.store4(p, shadow);
  noisy.luminance.store4(p, shadow);
  noisy.variance.store4(p, varianceOf(mul(ysOf(a, b, c, d), mul(scale, scale)), shadow, samples));
}

function storeShadow(filter: Filter, shadow: Signal, pixels: Records<PathPixel>): void {
  for (let y = MARGIN; y < MARGIN + filter.height; y++) {
    for (let p = y * WINDOW + MARGIN, end = p + filter.width; p < end; p++)
      pixels[p].extras = f32x4.replace_lane(pixels[p].extras, 0, shadow.r[p] * filter.guides.coverage[p]);
  }
}
