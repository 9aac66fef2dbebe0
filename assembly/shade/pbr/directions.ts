// Draws directions about a normal, four at a time, and gives the density of each way of drawing them.
import {
  add,
  and,
  div,
  lt,
  madd,
  max,
  mul,
  neg,
  negateWhere,
  ONE,
  splat,
  sqrt,
  sub,
  times,
  ZERO,
} from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { PI, square } from "./brdf";

/** Orthonormal axes: a tangent, a bitangent and the normal. */
@unmanaged
export class Frame {
  @inline get T(): Vec3 {
    return changetype<Vec3>(this);
  }
  @inline get B(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Vec3>());
  }
  @inline get N(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + 2 * offsetof<Vec3>());
  }

  /** Any axes about N: Duff and others, "Building an Orthonormal Basis, Revisited" (2017). */
  @inline setAbout(N: Vec3): void {
    const isDown = lt(N.z, ZERO);
    const sign = negateWhere(isDown, ONE);
    const a = div(splat(-1), add(sign, N.z));
    const b = mul(mul(N.x, N.y), a);
    this.T.set(madd(square(N.x), mul(sign, a), ONE), mul(sign, b), neg(mul(sign, N.x)));
    this.B.set(b, madd(square(N.y), a, sign), neg(N.y));
    this.N.copy(N);
  }

  @inline toWorld(x: v128, y: v128, z: v128, out: Vec3): void {
    const T = this.T;
    const B = this.B;
    const N = this.N;
    out.set(
      madd(T.x, x, madd(B.x, y, mul(N.x, z))),
      madd(T.y, x, madd(B.y, y, mul(N.y, z))),
      madd(T.z, x, madd(B.z, y, mul(N.z, z))),
    );
  }
}

export const FRAME_BYTES = 3 * offsetof<Vec3>();

/** sin(π (u − ½)) for u in [0, 1], within 4e-6. Doubling this angle goes once round the circle. @inline */
function halfAngleSine(u: v128): v128 {
  const x = times(sub(u, splat(0.5)), PI);
  const x2 = square(x);
  const high = madd(madd(x2, splat(1.0 / 362880), splat(-1.0 / 5040)), x2, splat(1.0 / 120));
  return mul(x, madd(madd(high, x2, splat(-1.0 / 6)), x2, ONE));
}

/** @inline */
function doubledCosine(sine: v128): v128 {
  return madd(square(sine), splat(-2), ONE);
}

/** @inline */
function doubledSine(sine: v128): v128 {
  return mul(add(sine, sine), sqrt(max(ZERO, sub(ONE, square(sine)))));
}

/** A direction with the density `cosinePdf`. @inline */
export function sampleCosine(frame: Frame, u1: v128, u2: v128, out: Vec3): void {
  const sine = halfAngleSine(u2);
  const radius = sqrt(u1);
  frame.toWorld(mul(radius, doubledCosine(sine)), mul(radius, doubledSine(sine)), sqrt(sub(ONE, u1)), out);
}

/** @inline */
export function cosinePdf(NoL: v128): v128 {
  return times(max(ZERO, NoL), 1 / PI);
}

/** A microfacet's normal as V sees them: Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical Caps" (2023). */
export function sampleVisibleNormal(
  frame: Frame,
  V: Vec3,
  alphaT: v128,
  alphaB: v128,
  u1: v128,
  u2: v128,
  H: Vec3,
): void {
  // Stretched by the roughness, the microfacets are those of a hemisphere.
  H.setNormalized(mul(frame.T.dot(V), alphaT), mul(frame.B.dot(V), alphaB), max(ZERO, frame.N.dot(V)));
  const height = mul(sub(ONE, u1), add(ONE, H.z));
  const radius = sqrt(max(ZERO, sub(ONE, square(sub(height, H.z)))));
  const sine = halfAngleSine(u2);
  const x = madd(radius, doubledCosine(sine), H.x);
  const y = madd(radius, doubledSine(sine), H.y);
  frame.toWorld(mul(x, alphaT), mul(y, alphaB), height, H);
  H.setNormalized(H.x, H.y, H.z);
}

/** The density of V's reflection in such a normal: D · G₁(V) / (4 N·V). `a2` is α². @inline */
export function reflectionPdf(NoH: v128, NoV: v128, a2: v128): v128 {
  // D is rounded as in `DV_GGX`, so that its error at a low roughness cancels.
  const d = madd(square(NoH), a2, sub(ONE, square(NoH)));
  const lambda = add(NoV, sqrt(madd(square(NoV), sub(ONE, a2), a2)));
  return and(div(times(a2, 0.5 / PI), mul(square(d), lambda)), lt(ZERO, NoH));
}

/** The same for a lobe whose roughness differs along the frame's two tangents. */
export function anisotropicReflectionPdf(frame: Frame, V: Vec3, H: Vec3, alphaT: v128, alphaB: v128): v128 {
  const NoH = frame.N.dot(H);
  const NoV = max(ZERO, frame.N.dot(V));
  const d = max(ONE, lengthSquared(div(frame.T.dot(H), alphaT), div(frame.B.dot(H), alphaB), NoH));
  const lambda = add(NoV, sqrt(lengthSquared(mul(frame.T.dot(V), alphaT), mul(frame.B.dot(V), alphaB), NoV)));
  return and(div(splat(0.5 / PI), mul(mul(mul(alphaT, alphaB), square(d)), lambda)), lt(ZERO, NoH));
}

/** @inline */
function lengthSquared(x: v128, y: v128, z: v128): v128 {
  return madd(x, x, madd(y, y, square(z)));
}

/** Turns H into the reflection of V in it. @inline */
export function reflectIn(V: Vec3, H: Vec3): void {
  const twice = times(V.dot(H), 2);
  H.setNormalized(sub(mul(H.x, twice), V.x), sub(mul(H.y, twice), V.y), sub(mul(H.z, twice), V.z));
}

/** The weight of a sample drawn with density `pdf`, that another technique draws with `otherPdf` (Veach). @inline */
export function powerHeuristic(pdf: v128, otherPdf: v128): v128 {
  return max(ZERO, div(ONE, add(ONE, square(div(otherPdf, pdf)))));
}
