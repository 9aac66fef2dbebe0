// The part of a texture that a pixel covers, as a row of trilinear probes.
//
// A round pixel is an ellipse in the texture. Its minor axis chooses the mip level, and the probes lie along its major
// axis (McCormack et al., "Feline", 1999). Here there are three:
//
//      .-------------------.
//     (  ( • )( • )( • )    )      | width
//      '-------------------'
//          |step|
import { splatX, splatY } from "../math/lanes";
import { log2 } from "../math/power";
import {
  add,
  and,
  anyTrue,
  div,
  floor,
  gt,
  lt,
  madd,
  max,
  min,
  mul,
  negateWhere,
  ONE,
  saturate,
  splat,
  sqrt,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { filtering } from "../scene/filtering";
import { MinFilter, Texture } from "../scene/texture";

/** A probe is a tent, which covers this many of its widths. So their number can be rounded to the nearest. */
const PROBE_REACH: f32 = 1.5;

/** Applies one row of a texture's 2 × 3 transform to a step in the mesh's (u, v). @inline */
export function transformStep(row: v128, du: v128, dv: v128): v128 {
  return madd(splatX(row), du, mul(splatY(row), dv));
}

/** Four fragments' footprints, one in each lane. */
@unmanaged
export class Footprint {
  /** The level of detail: log2 of a probe's width in texels. */
  level: v128;
  probes: v128;
  /** From one probe to the next, in the texture's own coordinates. */
  stepU: v128;
  stepV: v128;
  /** The squared length of the major axis, in texels. It is below 1 where the texture is magnified. */
  majorSquared: v128;

  /** `u` and `v` each hold a coordinate and its derivatives, as in a packet. @inline */
  measure(texture: Texture, u: Vec3, v: Vec3): void {
    const width = texture.image.sizes[0];
    const height = texture.image.sizes[1];
    // (s, t) is in texels.
    const dsdx = times(transformStep(texture.toU, u.y, v.y), width);
    const dtdx = times(transformStep(texture.toV, u.y, v.y), height);
    const dsdy = times(transformStep(texture.toU, u.z, v.z), width);
    const dtdy = times(transformStep(texture.toV, u.z, v.z), height);
    this.probes = ONE;
    this.stepU = ZERO;
    this.stepV = ZERO;
    if (filtering.maxAnisotropy <= 1 || texture.minFilter !== MinFilter.Trilinear) {
      // As in OpenGL, one probe is as wide as the longer of the steps to the next pixel in x and in y.
      this.majorSquared = max(max(ZERO, madd(dsdx, dsdx, mul(dtdx, dtdx))), madd(dsdy, dsdy, mul(dtdy, dtdy)));
      this.setLevel(texture, max(ONE, this.majorSquared));
      return;
    }

    // The squared axes are the eigenvalues, mean ± radius, of the matrix [ss st; st tt].
    const ss = madd(dsdx, dsdx, mul(dsdy, dsdy));
    const tt = madd(dtdx, dtdx, mul(dtdy, dtdy));
    const st = madd(dsdx, dtdx, mul(dsdy, dtdy));
    const mean = times(add(ss, tt), 0.5);
    const skew = sub(ss, mean);
    const radius = sqrt(madd(skew, skew, mul(st, st)));
    const majorSquared = max(ZERO, add(mean, radius));
    const narrowest = times(majorSquared, 1 / (filtering.maxAnisotropy * filtering.maxAnisotropy));
    const widthSquared = max(max(ONE, narrowest), sub(mean, radius));
    this.majorSquared = majorSquared;
    this.setLevel(texture, widthSquared);
    // Levels are blended only over the middle half of the way between them, so half the probes read just one.
    const whole = floor(this.level);
    this.level = add(whole, saturate(madd(sub(this.level, whole), splat(2), splat(-0.5))));

    const probes = f32x4.nearest(sqrt(div(majorSquared, widthSquared)));
    const isLong = gt(probes, ONE);
    if (!anyTrue(isLong)) return;
    this.probes = max(ONE, probes);
    // This step gives the row the variance that one probe lacks. It starts from 0, so a second probe leaves no seam.
    const lacking = sub(majorSquared, times(widthSquared, PROBE_REACH * PROBE_REACH));
    const stepSquared = div(lacking, madd(probes, probes, splat(-1)));
    // The axis points along (√(radius + skew), ±√(radius − skew)), whose squared length is twice the radius.
    const scale = div(stepSquared, add(radius, radius));
    const stepS = sqrt(max(ZERO, mul(scale, add(radius, skew))));
    const stepT = sqrt(max(ZERO, mul(scale, sub(radius, skew))));
    this.stepU = and(isLong, times(stepS, 1 / width));
    this.stepV = and(isLong, negateWhere(lt(st, ZERO), times(stepT, 1 / height)));
  }

  @inline private setLevel(texture: Texture, widthSquared: v128): void {
    this.level = max(ZERO, min(splat(f32(texture.image.lastLevel)), times(log2(widthSquared), 0.5)));
  }
}
