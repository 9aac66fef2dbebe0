// The terms of glTF 2.0's Appendix B. `a2` is the fourth power of the roughness.
import { exp2 } from "../../math/power";
import { div, madd, max, min, mul, ONE, saturate, splat, sqrt, sub, times } from "../../math/simd";
import { MIN_ROUGHNESS } from "../../scene/pbr";

export const PI: f32 = Mathf.PI;

/** What the layers' BRDFs need to know of one light's direction. H is the half vector. */
@unmanaged
export class Cosines {
  /** A mask of the lanes where N·L > 0. */
  isLit: v128;
  NoL: v128;
  NoV: v128;
  NoH: v128;
  /** 1 / |L + V|, which gives N·H for another normal. */
  invLengthH: v128;
  /** (1 − V·H)⁵ */
  fresnelWeight: v128;

  @inline set(isLit: v128, NoL: v128, NoV: v128, NoH: v128, invLengthH: v128, fresnelWeight: v128): void {
    this.isLit = isLit;
    this.NoL = NoL;
    this.NoV = NoV;
    this.NoH = NoH;
    this.invLengthH = invLengthH;
    this.fresnelWeight = fresnelWeight;
  }
}

/** @inline */
export function clampRoughness(roughness: v128): v128 {
  return max(splat(MIN_ROUGHNESS), saturate(roughness));
}

/** @inline */
export function square(x: v128): v128 {
  return mul(x, x);
}

/** Keeps divisions finite at silhouettes, where a smooth normal can face away. @inline */
export function clampCosine(cosine: v128): v128 {
  return min(ONE, max(splat(1e-4), cosine));
}

/** (1 − cos)⁵: how far Schlick's Fresnel term has gone from F0 to F90. @inline */
export function schlickWeight(cosine: v128): v128 {
  const x = sub(ONE, cosine);
  return mul(square(square(x)), x);
}

/** D_GGX times the height-correlated Smith visibility V. @inline */
export function DV_GGX(NoH: v128, NoL: v128, NoV: v128, roughness: v128): v128 {
  const a2 = square(square(roughness));
  const oneMinusA2 = sub(ONE, a2);
  const d = madd(square(NoH), a2, sub(ONE, square(NoH)));
  const lambdas = madd(NoL, sqrt(madd(square(NoV), oneMinusA2, a2)), mul(NoV, sqrt(madd(square(NoL), oneMinusA2, a2))));
  return div(times(a2, 0.5 / PI), mul(square(d), lambdas));
}

/** A + B, where the microfacets reflect F0 · A + F90 · B of uniform light (Karis's analytic fit, 2014). @inline */
export function splitSumTotal(roughness: v128): v128 {
  return madd(roughness, splat(-0.55), ONE);
}

/** B of the same fit. @inline */
export function splitSumBias(NoV: v128, roughness: v128): v128 {
  const smoothness = sub(ONE, roughness);
  const grazing = madd(
    min(square(smoothness), exp2(times(NoV, -9.28))),
    smoothness,
    madd(roughness, splat(-0.0275), splat(0.0425)),
  );
  return min(
    splitSumTotal(roughness),
    max(splat(0), madd(grazing, splat(1.04), madd(roughness, splat(0.022), splat(-0.04)))),
  );
}

/** What comes out after more than one bounce between microfacets (Fdez-Agüera, 2019). @inline */
export function multipleScattering(FssEss: v128, F0: v128, Ems: v128): v128 {
  const FavgEms = mul(madd(sub(ONE, F0), splat(1.0 / 21), F0), Ems);
  return div(mul(FssEss, FavgEms), sub(ONE, FavgEms));
}
