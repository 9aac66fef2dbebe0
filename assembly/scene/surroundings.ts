// The environment as the camera sees it: a panorama at its own resolution, with +y at the top and −z in the middle.
//
// It can be far larger than what lights the scene, so a texel is RGB9E5, and a channel is mantissa · 2^(exponent − 24):
//
//   bit 31      27 26        18 17         9 8          0
//      ┌──────────┬────────────┬────────────┬────────────┐
//      │ exponent │    blue    │   green    │    red     │
//      └──────────┴────────────┴────────────┴────────────┘
import { Ints, values } from "../math/arrays";
import { intW, intX, intY, intZ } from "../math/lanes";
import {
  add,
  and,
  floor,
  iadd,
  ieq,
  imax,
  imin,
  imul,
  inegative,
  ishl,
  ishr,
  isplat,
  madd,
  mul,
  neg,
  ONE,
  select,
  splat,
  sqrt,
  sub,
  times,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";
import { atan2Pi } from "../math/trigonometry";
import { Vec3 } from "../math/vec3";
import { intensity, xAxis, yAxis, zAxis } from "./placement";

const MANTISSA_BITS = 9;
const MANTISSA_MASK = (1 << MANTISSA_BITS) - 1;
const EXPONENT_BIAS = 24;

let texels = changetype<Ints>(0);
let width = 0;
let height = 0;

export function clearSurroundings(): void {
  width = 0;
}

/** Gives the address to copy the texels to. */
export function createSurroundings(columns: i32, rows: i32): usize {
  texels = values<i32>(columns * rows);
  width = columns;
  height = rows;
  return texels.address;
}

/** @inline */
export function showsSurroundings(): bool {
  return width > 0;
}

/** The bilinear radiance in four directions of any length. `out` may be `direction`. */
export function surroundingsRadiance(direction: Vec3, out: Vec3): void {
  const x = direction.dotVector(xAxis);
  const y = direction.dotVector(yAxis);
  const z = direction.dotVector(zAxis);
  const u = madd(atan2Pi(x, neg(z)), splat(0.5 * f32(width)), splat(0.5 * f32(width - 1)));
  const v = madd(atan2Pi(sqrt(madd(x, x, mul(z, z))), y), splat(f32(height)), splat(-0.5));
  const du = sub(u, floor(u));
  const dv = sub(v, floor(v));
  const left = wrapColumn(toInt(floor(u)));
  const right = wrapColumn(iadd(left, isplat(1)));
  const upper = rowStart(toInt(floor(v)));
  const lower = rowStart(toInt(add(floor(v), ONE)));
  const upperWeight = times(sub(ONE, dv), intensity);
  const lowerWeight = times(dv, intensity);
  out.set(ZERO, ZERO, ZERO);
  addTexels(iadd(upper, left), mul(upperWeight, sub(ONE, du)), out);
  addTexels(iadd(upper, right), mul(upperWeight, du), out);
  addTexels(iadd(lower, left), mul(lowerWeight, sub(ONE, du)), out);
  addTexels(iadd(lower, right), mul(lowerWeight, du), out);
}

/** For columns from −1 to `width`. Any other, as from a NaN, still lands on the panorama. @inline */
function wrapColumn(column: v128): v128 {
  const last = isplat(width - 1);
  return select(inegative(column), last, select(ieq(column, isplat(width)), ZERO, imin(column, last)));
}

/** @inline */
function rowStart(row: v128): v128 {
  return imul(imin(imax(row, ZERO), isplat(height - 1)), isplat(width));
}

/** @inline */
function addTexels(index: v128, weight: v128, sum: Vec3): void {
  const packed = i32x4(texels[intX(index)], texels[intY(index)], texels[intZ(index)], texels[intW(index)]);
  const exponent = i32x4.shr_u(packed, 3 * MANTISSA_BITS);
  // A power of two, written straight into a float's exponent.
  const unit = mul(weight, ishl(iadd(exponent, isplat(127 - EXPONENT_BIAS)), 23));
  sum.add(mul(mantissa(packed, 0), unit), mul(mantissa(packed, 1), unit), mul(mantissa(packed, 2), unit));
}

/** @inline */
function mantissa(packed: v128, channel: i32): v128 {
  return toFloat(and(ishr(packed, MANTISSA_BITS * channel), isplat(MANTISSA_MASK)));
}
