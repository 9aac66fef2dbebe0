// The reflectance of a thin film, after Belcour and Barla, "A Practical Extension to Microfacet Theory for the Modeling
// of Varying Iridescence" (2017), as KHR_materials_iridescence simplifies it. Medium 1 is the air, 2 the film and 3 the
// base.
import { cosTurns } from "../../math/cosine";
import { exp2 } from "../../math/power";
import {
  add,
  div,
  ge,
  madd,
  max,
  min,
  mix,
  mul,
  negateWhere,
  ONE,
  saturate,
  splat,
  sqrt,
  sub,
  times,
} from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { PI, schlickWeight, square } from "./brdf";

/** Keeps reflectances short of 1, where the series of bounces would not converge. */
const MAX_REFLECTANCE: f32 = 0.9999;
/** The integral of the eye's sensitivity Y, in the units of the fit below. */
const Y_INTEGRAL: f32 = 1.0685e-7;
const NANOMETRE: f32 = 1e-9;

/** The Fourier transforms of the eye's sensitivities X, Y and Z, at one and at two path differences. */
const firstOrder = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const secondOrder = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

let filmIor = ONE;
let R12 = ONE;
/** (1 − cos θ₂)⁵, for the angle inside the film. */
let innerWeight = ONE;

/** One Gaussian of the fit, in Fourier space. `difference` is the optical path difference in nanometres. @inline */
function gaussian(difference: v128, height: f32, mean: f32, variance: f32): v128 {
  const decay = exp2(times(square(times(difference, 2 * PI * NANOMETRE)), -variance * Mathf.LOG2E));
  return times(
    mul(cosTurns(times(difference, mean * NANOMETRE)), decay),
    (height * Mathf.sqrt(2 * PI * variance)) / Y_INTEGRAL,
  );
}

function transformSensitivities(difference: v128, out: Vec3): void {
  out.set(
    add(gaussian(difference, 5.4856e-13, 1.681e6, 4.3278e9), gaussian(difference, 9.747e-14, 2.2399e6, 4.5282e9)),
    gaussian(difference, 4.4201e-13, 1.7953e6, 9.3046e9),
    gaussian(difference, 5.2481e-13, 2.2084e6, 6.6121e9),
  );
}

/** @inline */
function xyzToRgb(X: v128, Y: v128, Z: v128, out: Vec3): void {
  out.set(
    madd(X, splat(3.2404542), madd(Y, splat(-1.5371385), times(Z, -0.4985314))),
    madd(X, splat(-0.969266), madd(Y, splat(1.8760108), times(Z, 0.041556))),
    madd(X, splat(0.0556434), madd(Y, splat(-0.2040259), times(Z, 1.0572252))),
  );
}

/** Schlick's reflectance between two media. @inline */
function reflectance(ior: v128, otherIor: v128, weight: v128): v128 {
  return mix(square(div(sub(ior, otherIor), add(ior, otherIor))), ONE, weight);
}

/** @inline */
function iorOf(F0: v128): v128 {
  const root = sqrt(min(splat(MAX_REFLECTANCE), F0));
  return div(add(ONE, root), sub(ONE, root));
}

/** Sets what does not depend on the base, for the calls to `filmReflectance` that follow. `thickness` is in nanometres. */
export function setFilm(ior: f32, thickness: v128, cosTheta1: v128): void {
  filmIor = splat(Mathf.max(1, ior));
  const cosTheta2 = sqrt(sub(ONE, div(sub(ONE, square(cosTheta1)), square(filmIor))));
  R12 = reflectance(filmIor, ONE, schlickWeight(cosTheta1));
  innerWeight = schlickWeight(cosTheta2);
  const difference = times(mul(mul(filmIor, thickness), cosTheta2), 2);
  transformSensitivities(difference, firstOrder);
  transformSensitivities(times(difference, 2), secondOrder);
  xyzToRgb(secondOrder.x, secondOrder.y, secondOrder.z, secondOrder);
}

/** Airy's sum for one channel: the mean, and the first two orders of interference. @inline */
function airy(R23: v128, first: v128, second: v128): v128 {
  const T121 = sub(ONE, R12);
  const R123 = min(splat(MAX_REFLECTANCE), max(splat(1e-5), mul(R12, R23)));
  const Rs = div(mul(square(T121), R23), sub(ONE, R123));
  const orders = madd(sqrt(R123), first, mul(R123, second));
  // The fit can leave the gamut. Above 1, the film would make light.
  return saturate(madd(times(sub(Rs, T121), 2), orders, add(R12, Rs)));
}

/** The film's Fresnel term over a base that by itself reflects F0. */
export function filmReflectance(F0: Vec3, out: Vec3): void {
  const iorX = iorOf(F0.x);
  const iorY = iorOf(F0.y);
  const iorZ = iorOf(F0.z);
  // Each phase shift is 0 or π, so it can only negate the first order.
  xyzToRgb(
    negateWhere(ge(iorX, filmIor), firstOrder.x),
    negateWhere(ge(iorY, filmIor), firstOrder.y),
    negateWhere(ge(iorZ, filmIor), firstOrder.z),
    out,
  );
  out.set(
    airy(reflectance(iorX, filmIor, innerWeight), out.x, secondOrder.x),
    airy(reflectance(iorY, filmIor, innerWeight), out.y, secondOrder.y),
    airy(reflectance(iorZ, filmIor, innerWeight), out.z, secondOrder.z),
  );
}
