// The terms of glTF 2.0's Appendix B. `a2` is the fourth power of the roughness.
import { exp2, power } from "../../math/power";
import { add, div, madd, max, min, mul, ONE, splat, sqrt, sub, times } from "../../math/simd";

export const PI: f32 = Mathf.PI;
/** The reflectance of a clear coat head-on, at an index of refraction of 1.5. */
export const COAT_F0: f32 = 0.04;

/** @inline */
export function square(x: v128): v128 {
  return mul(x, x);
}

/** Keeps divisions finite at silhouettes, where a smooth normal can face away. @inline */
export function facing(cosine: v128): v128 {
  return min(ONE, max(splat(1e-4), cosine));
}

/** (1 − cos)⁵: how far Schlick's Fresnel term has gone from F0 to F90. @inline */
export function schlickWeight(cosine: v128): v128 {
  const x = sub(ONE, cosine);
  return mul(square(square(x)), x);
}

/** D_GGX times the height-correlated Smith visibility V. @inline */
export function microfacets(NoH: v128, NoL: v128, NoV: v128, roughness: v128): v128 {
  const a2 = square(square(roughness));
  const rest = sub(ONE, a2);
  const d = madd(square(NoH), a2, sub(ONE, square(NoH)));
  const lambdas = madd(NoL, sqrt(madd(square(NoV), rest, a2)), mul(NoV, sqrt(madd(square(NoL), rest, a2))));
  return div(times(a2, 0.5 / PI), mul(square(d), lambdas));
}

/** Estevez and Kulla's "Charlie" distribution, with Neubelt and Pettineo's visibility. @inline */
export function sheenLobe(NoH: v128, NoL: v128, NoV: v128, roughness: v128): v128 {
  const perAlpha = div(ONE, square(roughness));
  const sineSquared = max(splat(1.0 / 128), sub(ONE, square(NoH)));
  const D = times(mul(add(perAlpha, splat(2)), power(sineSquared, times(perAlpha, 0.5))), 0.5 / PI);
  return div(D, max(ONE, times(sub(add(NoL, NoV), mul(NoL, NoV)), 4)));
}

/** Roughly the share of even light that a white sheen sends to the eye. @inline */
export function sheenAlbedo(NoV: v128, roughness: v128): v128 {
  return madd(square(sub(ONE, NoV)), splat(0.55), times(square(roughness), 0.14));
}

/** Karis's fit of what the microfacets reflect of even light, F0 · A + F90 · B. This is A + B. @inline */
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
export function multipleScattering(single: v128, F0: v128, lost: v128): v128 {
  const meanF = mul(madd(sub(ONE, F0), splat(1.0 / 21), F0), lost);
  return div(mul(single, meanF), sub(ONE, meanF));
}
