// Projects splats to ellipses, four at a time, and drops those that cannot be seen (Kerbl et al., 2023).
//
// With A the instance's matrix, the covariance on the screen is M Mᵀ + 0.3 I, where M = J W A R S has two rows.

import { allocate, create } from "../math/arena";
import { Floats, Ints, Records, Values, Vectors } from "../math/arrays";
import { reduceMax, withW, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { log2 } from "../math/power";
import { maxInt } from "../math/scalar";
import {
  ALL_LANES,
  abs,
  add,
  and,
  bitmask,
  differenceOfProducts,
  div,
  dot3,
  floor,
  ge,
  gt,
  ishl,
  lt,
  madd,
  max,
  min,
  mul,
  neg,
  ONE,
  or,
  rsqrt,
  saturate,
  splat,
  sqrt,
  sub,
  times,
  toInt,
  ZERO,
} from "../math/simd";
import { encodeSrgb } from "../math/srgb";
import { Vec3 } from "../math/vec3";
import { cross, dot } from "../math/vector";
import { SUBPIXELS } from "../scene/grid";
import { SplatInstance, Splats } from "../scene/splats";
import { LinearForm, View } from "../scene/view";
import { world } from "../scene/world";
import { Ellipse } from "./ellipse";
import { addHarmonics, evaluateBasis } from "./harmonics";
import { SortEntry } from "./sort";

/** In pixels squared. It keeps a splat from falling between the pixels' centres. */
const DILATION: f32 = 0.3;
/** In halves of the view. Far outside it, the Jacobian would smear a splat across the picture. */
const MAX_SLOPE: f32 = 1.3;
const MAX_DISTANCE_SQUARED: f32 = 9;
const MIN_ALPHA: f32 = 1.0 / 255;
/** Keeps sums finite. */
const MAX_COLOR: f32 = 1e6;

/** An affine map of four points. Each vector has one entry of the matrix in all its lanes. */
@unmanaged
class Row extends Vec3 {
  offset: v128;

  @inline at(P: Vec3): v128 {
    return add(this.dot(P), this.offset);
  }

  /** `scale` · form(matrix · P), found in doubles so that a large offset cancels before anything is rounded. */
  compose(form: LinearForm, matrix: Values<f64>, scale: f64): v128 {
    const a = f32(scale * (form.a * matrix[0] + form.b * matrix[1] + form.c * matrix[2]));
    const b = f32(scale * (form.a * matrix[4] + form.b * matrix[5] + form.c * matrix[6]));
    const c = f32(scale * (form.a * matrix[8] + form.b * matrix[9] + form.c * matrix[10]));
    this.set(splat(a), splat(b), splat(c));
    this.offset = splat(f32(scale * form.at(matrix[12], matrix[13], matrix[14])));
    return f32x4(a, b, c, 0);
  }
}

// From a set's own axes to the view's: right, down, and depth past the near plane.
const toX = changetype<Row>(memory.data(offsetof<Row>(), 16));
const toY = changetype<Row>(memory.data(offsetof<Row>(), 16));
const toT = changetype<Row>(memory.data(offsetof<Row>(), 16));
/** The way back, for directions: the columns of the inverse, up to a positive factor. */
const fromX = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const fromY = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const fromT = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

const P = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const S = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
/** The rows of M, and their cross product. */
const Mx = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const My = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const N = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
/** For each of four splats: the first two vectors of its `Ellipse`, its opacity and its key. */
const places = changetype<Vectors>(memory.data(4 * 16, 16));
const bounds = changetype<Vectors>(memory.data(4 * 16, 16));
const opacities = changetype<Floats>(memory.data(16, 16));
const keys = changetype<Ints>(memory.data(16, 16));

/** The splats that one view sees. */
@unmanaged
export class Projection {
  view: View;
  ellipses: Records<Ellipse>;
  /** One for each ellipse. */
  entries: Records<SortEntry>;
  count: i32;
  /** Sets are sorted and blended together, so these hold only if all of them ask for it. */
  isLinear: bool;
  sortsByDistance: bool;

  add(instance: SplatInstance): void {
    const splats = instance.splats;
    aim(this.view, instance.matrix);
    for (let first = 0; first < splats.count; first += 4) {
      const lanes = this.projectFour(splats, first) & (ALL_LANES >> maxInt(0, first + 4 - splats.count));
      if (lanes !== 0) this.append(splats, first, lanes);
    }
  }

  /** Fills `places`, `bounds`, `opacities`, `keys` and the harmonics' basis. Gives a mask of the splats that are seen. */
  private projectFour(splats: Splats, first: i32): i32 {
    const view = this.view;
    const centres = splats.centres;
    P.gather(centres[first], centres[first + 1], centres[first + 2], centres[first + 3]);
    const colors = splats.colors.from(first);
    let opacity = saturate(wsOf(colors[0], colors[1], colors[2], colors[3]));
    const T = toT.at(P);
    const isInRange = and(ge(T, ZERO), ge(splat(f32(view.depthRange)), T));
    const candidates = bitmask(and(isInRange, ge(opacity, splat(MIN_ALPHA))));
    if (candidates === 0) return 0;

    const width = splat(f32(view.grid.width));
    const height = splat(f32(view.grid.height));
    const X = toX.at(P);
    const Y = toY.at(P);
    const depth = add(T, splat(f32(view.near)));
    const invW = view.orthographic ? sub(splat(f32(view.invWAtNear)), T) : div(ONE, depth);
    const pixelsPerUnit = times(view.orthographic ? ONE : invW, 1 / view.pixelSize);
    const x = madd(X, pixelsPerUnit, times(width, 0.5));
    const y = madd(Y, pixelsPerUnit, times(height, 0.5));

    const slopePerPixel: f32 = view.orthographic ? 0 : 0.5 * MAX_SLOPE * view.pixelSize;
    setJacobianRow(Mx, toX, clampMagnitude(mul(X, invW), times(width, slopePerPixel)));
    setJacobianRow(My, toY, clampMagnitude(mul(Y, invW), times(height, slopePerPixel)));
    const scales = splats.scales;
    S.gather(scales[first], scales[first + 1], scales[first + 2], scales[first + 3]);
    rotateAndScale(splats.rotations.from(first), pixelsPerUnit);

    // By Lagrange's identity, the determinant is a sum of squares, in which nothing cancels.
    N.setCross(Mx, My);
    const varianceX = add(Mx.dot(Mx), splat(DILATION));
    const varianceY = add(My.dot(My), splat(DILATION));
    const determinant = madd(sub(add(varianceX, varianceY), splat(DILATION)), splat(DILATION), N.dot(N));
    const shear = div(Mx.dot(My), varianceY);
    const uPerPixel = sqrt(div(varianceY, determinant));
    const vPerPixel = rsqrt(varianceY);
    if (splats.isAntialiased) opacity = mul(opacity, sqrt(div(N.dot(N), determinant)));
    const fadesAt = times(log2(times(opacity, 1 / MIN_ALPHA)), 2 * Mathf.LN2);
    const limit = min(splat(MAX_DISTANCE_SQUARED), fadesAt);

    const reachX = sqrt(mul(limit, varianceX));
    const reachY = sqrt(mul(limit, varianceY));
    const top = pixelAfter(sub(y, reachY), height);
    const bottom = pixelAfter(add(y, reachY), height);
    const hasPixels = and(lt(top, bottom), lt(pixelAfter(sub(x, reachX), width), pixelAfter(add(x, reachX), width)));
    // A NaN or an infinity anywhere in a splat fails this or `hasPixels`.
    const isSound = and(gt(uPerPixel, ZERO), lt(abs(shear), splat(f32.MAX_VALUE)));
    const lanes = candidates & bitmask(and(and(hasPixels, isSound), ge(opacity, splat(MIN_ALPHA))));
    if (lanes === 0) return 0;

    transpose(places, x, y, shear, uPerPixel);
    transpose(bounds, vPerPixel, limit, invW, or(toInt(top), ishl(toInt(bottom), 16)));
    opacities.store4(0, opacity);
    // The bits of a positive float are in the same order as its value.
    keys.store4(0, abs(this.sortsByDistance ? dot3(X, Y, depth, X, Y, depth) : T));
    if (splats.harmonicCount > 0) {
      if (view.orthographic) setDirection(P, ZERO, ZERO);
      else setDirection(P, mul(X, invW), mul(Y, invW));
      evaluateBasis(P, splats.harmonicCount);
    }
    return lanes;
  }

  @inline private append(splats: Splats, first: i32, lanes: i32): void {
    for (; lanes !== 0; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      const base = splats.colors[first + lane];
      let color = splats.harmonicCount > 0 ? addHarmonics(base, splats, first + lane, lane) : base;
      color = min(splat(MAX_COLOR), max(ZERO, color));
      if (splats.isLinear && !this.isLinear) color = encodeSrgb(saturate(color));
      const index = this.count++;
      const ellipse = changetype<Vectors>(this.ellipses[index]);
      ellipse[0] = places[lane];
      ellipse[1] = bounds[lane];
      ellipse[2] = withW(color, opacities[lane]);
      this.entries[index].key = keys[lane];
      this.entries[index].index = index;
    }
  }
}

/** Sets the maps between an instance's axes and the view's. */
function aim(view: View, matrix: Values<f64>): void {
  const unitsPerSubpixel = f64(view.pixelSize) / SUBPIXELS;
  let x = toX.compose(view.X, matrix, unitsPerSubpixel);
  let y = toY.compose(view.Y, matrix, unitsPerSubpixel);
  let t = toT.compose(view.T, matrix, 1);
  // The cofactors still exist where a scale is zero. Scaled first, they fit single precision.
  const scale = splat(1 / reduceMax(max(max(abs(x), abs(y)), abs(t))));
  x = mul(x, scale);
  y = mul(y, scale);
  t = mul(t, scale);
  const sign: f32 = dot(x, cross(y, t)) < 0 ? -1 : 1;
  fromX.splat(times(cross(y, t), sign));
  fromY.splat(times(cross(t, x), sign));
  fromT.splat(times(cross(x, y), sign));
}

/** The unit vectors, in the set's own axes, along (slopeX, slopeY, 1) of the view's. @inline */
function setDirection(out: Vec3, slopeX: v128, slopeY: v128): void {
  out.setNormalized(
    madd(fromX.x, slopeX, madd(fromY.x, slopeY, fromT.x)),
    madd(fromX.y, slopeX, madd(fromY.y, slopeY, fromT.y)),
    madd(fromX.z, slopeX, madd(fromY.z, slopeY, fromT.z)),
  );
}

/** A row of J W A, but for the factor from units to pixels. @inline */
function setJacobianRow(out: Vec3, row: Row, slope: v128): void {
  out.set(sub(row.x, mul(slope, toT.x)), sub(row.y, mul(slope, toT.y)), sub(row.z, mul(slope, toT.z)));
}

/** Multiplies `Mx` and `My` by R S and by `factor`. A quaternion of zero does not rotate. @inline */
function rotateAndScale(q: Vectors, factor: v128): void {
  N.gather(q[0], q[1], q[2], q[3]);
  const w = wsOf(q[0], q[1], q[2], q[3]);
  const k = div(splat(2), max(splat(1e-36), madd(w, w, N.dot(N))));
  turnRow(Mx, N, w, k, factor);
  turnRow(My, N, w, k, factor);
}

/** With R's quaternion (V, w) and k = 2 / |q|², a row m becomes m + w t + t × V, where t = k m × V. @inline */
function turnRow(m: Vec3, V: Vec3, w: v128, k: v128, factor: v128): void {
  const tx = mul(k, differenceOfProducts(m.y, V.z, m.z, V.y));
  const ty = mul(k, differenceOfProducts(m.z, V.x, m.x, V.z));
  const tz = mul(k, differenceOfProducts(m.x, V.y, m.y, V.x));
  m.setScaled(
    mul(S.x, add(madd(w, tx, m.x), differenceOfProducts(ty, V.z, tz, V.y))),
    mul(S.y, add(madd(w, ty, m.y), differenceOfProducts(tz, V.x, tx, V.z))),
    mul(S.z, add(madd(w, tz, m.z), differenceOfProducts(tx, V.y, ty, V.x))),
    factor,
  );
}

/** @inline */
function clampMagnitude(a: v128, bound: v128): v128 {
  return min(bound, max(neg(bound), a));
}

/** The first pixel whose centre is past a position, from 0 to `size`. NaN gives 0. @inline */
function pixelAfter(position: v128, size: v128): v128 {
  return min(size, max(ZERO, floor(add(position, splat(0.5)))));
}

/** @inline */
function transpose(out: Vectors, a: v128, b: v128, c: v128, d: v128): void {
  out[0] = xsOf(a, b, c, d);
  out[1] = ysOf(a, b, c, d);
  out[2] = zsOf(a, b, c, d);
  out[3] = wsOf(a, b, c, d);
}

export function projectSplats(view: View): Projection {
  const projection = create<Projection>();
  const instances = world.splats;
  let total: u64 = 0;
  projection.view = view;
  projection.isLinear = true;
  projection.sortsByDistance = !view.orthographic;
  for (let i = 0; i < instances.length; i++) {
    const splats = instances[i].splats;
    total += splats.count;
    if (!splats.isLinear) projection.isLinear = false;
    if (!splats.sortsByDistance) projection.sortsByDistance = false;
  }
  projection.ellipses = changetype<Records<Ellipse>>(allocate(total, offsetof<Ellipse>()));
  projection.entries = changetype<Records<SortEntry>>(allocate(total, offsetof<SortEntry>()));
  for (let i = 0; i < instances.length; i++) projection.add(instances[i]);
  return projection;
}
