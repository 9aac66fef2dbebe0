// Specular anti-aliasing. A highlight that is narrower than a pixel is hit in one frame and missed in the next. The
// normals within the pixel act as more microfacets, so their variance is added to α² (Tokuyoshi and Kaplanyan,
// "Improved Geometric Specular Antialiasing", 2019).
import { add, gt, max, min, select, splat, sqrt, ZERO } from "../math/simd";
import { filtering } from "../scene/filtering";
import { Material, Reflection } from "../scene/material";
import { square } from "./pbr/brdf";

// GGX has a long tail, which a pixel's normals lack, so their whole variance would leave a haze round each highlight.
// These shares of it trade flicker against the difference from supersampled pictures.
export const CURVATURE_SHARE: f32 = 1.0 / 2;
/** Less, since a trilinear probe is wider than its pixel. */
export const NORMAL_MAP_SHARE: f32 = 1.0 / 8;
/** A rougher surface hardly sparkles, and would only turn dull. */
export const MAX_WIDENED_ROUGHNESS: f32 = 0.3;

/** Glass is left alone, since its roughness also blurs what is seen through it. @inline */
export function antialiasesSpecular(material: Material): bool {
  return filtering.antialiasesSpecular && material.reflection === Reflection.Pbr && material.transmission === 0;
}

/** The roughness with `variance`, which is summed over both directions, added to its α². @inline */
export function widen(roughness: v128, variance: v128): v128 {
  const widened = min(splat(MAX_WIDENED_ROUGHNESS), sqrt(sqrt(add(square(square(roughness)), variance))));
  return select(gt(variance, ZERO), max(roughness, widened), roughness);
}
