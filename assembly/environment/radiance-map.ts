// The panorama at its own resolution, unfiltered, and the sampling of directions from it. It is laid out as in
// panorama.ts, at any size.
//
//   pixel  | R | G | B | density |  as f32
//
// A sample picks a pixel by its density, then a point under the tent that bilinear filtering gives that pixel. So the
// pdf is the bilinear density, which comes with the radiance in one lookup and follows it even round a sun of one pixel.
import { create } from "../math/arena";
import { absent, Floats, Records, records, Vectors, values } from "../math/arrays";
import { belowOne, Distribution } from "../math/distribution";
import { intW, intX, intY, intZ, splatW, splatX, splatY, splatZ, withW, wsOf } from "../math/lanes";
import { luminance } from "../math/luminance";
import {
  abs,
  add,
  and,
  div,
  floor,
  ge,
  lt,
  madd,
  max,
  min,
  mix,
  mul,
  neg,
  negateWhere,
  ONE,
  saturate,
  splat,
  sqrt,
  sub,
  times,
  toInt,
  ZERO,
} from "../math/simd";
import { atan2Pi, cosPi, sinPi } from "../math/trigonometry";
import { Vec3 } from "../math/vec3";
import { environmentToWorld, intensity, xAxis, yAxis, zAxis } from "../scene/placement";

/**
 * How much of the mean luminance is added to every pixel's density. The path tracer also samples the BSDF, which finds
 * an even sky well, so it takes some off (Karlík et al., "MIS Compensation", 2019). The ray tracer has only these
 * samples, and needs some in the dark too.
 */
const OFFSET_WITH_MIS: f32 = -0.9;
const OFFSET_ALONE: f32 = 1;
/** A pixel keeps this much of its own luminance, so no light is out of reach. */
const MIN_SHARE: f32 = 0.05;
/** Bounds the pdf at the poles. */
const MIN_SINE: f32 = 1e-6;

let pixels = absent<v128>();
let width = 0;
let height = 0;
/** The marginal distribution of rows, and for each row the distribution of its columns. */
let rows = changetype<Distribution>(0);
let columns = changetype<Records<Distribution>>(0);
/** ∫ density dθ dφ */
let densityIntegral: f32 = 0;
let mean: f32 = 0;

const us = changetype<Floats>(memory.data(16, 16));
const vs = changetype<Floats>(memory.data(16, 16));
const pickedColumns = changetype<Floats>(memory.data(16, 16));
const pickedRows = changetype<Floats>(memory.data(16, 16));

export function clearRadianceMap(): void {
  pixels = absent<v128>();
  densityIntegral = 0;
}

/** Room for the pixels. Call `weighRadianceMap` once they are in. */
export function createRadianceMap(columnCount: i32, rowCount: i32): usize {
  width = columnCount;
  height = rowCount;
  pixels = values<v128>(width * height);
  return pixels.address;
}

/** @inline */
export function hasRadianceMap(): bool {
  return pixels.exists;
}

/** The part of the environment's luminance that sampling aims at, integrated over the sphere. @inline */
export function sampledEnvironmentLight(): f32 {
  return densityIntegral * intensity;
}

/** @inline */
export function meanEnvironmentLuminance(): f32 {
  return mean * intensity;
}

function sineOfRow(row: i32): f32 {
  return Mathf.sin((Mathf.PI * (f32(row) + 0.5)) / f32(height));
}

function meanLuminance(): f32 {
  let sum: f64 = 0;
  let area: f64 = 0;
  for (let row = 0; row < height; row++) {
    const line = pixels.from(row * width);
    let rowSum = ZERO;
    for (let column = 0; column < width; column++) rowSum = add(rowSum, line[column]);
    sum += luminance(rowSum) * sineOfRow(row);
    area += f32(width) * sineOfRow(row);
  }
  return f32(sum / area);
}

/** Sets the pixels' densities, and builds the distributions. */
export function weighRadianceMap(isForMis: bool): void {
  mean = meanLuminance();
  const offset = mean * (isForMis ? OFFSET_WITH_MIS : OFFSET_ALONE);
  rows = create<Distribution>();
  rows.allocate(height);
  columns = records<Distribution>(height);
  for (let row = 0; row < height; row++) {
    const line = pixels.from(row * width);
    const sinTheta = sineOfRow(row);
    const distribution = columns[row];
    distribution.allocate(width);
    for (let column = 0; column < width; column++) {
      const Y = luminance(line[column]);
      const density = Y >= 0 ? Mathf.max(Y + offset, MIN_SHARE * Y) * sinTheta : 0;
      line[column] = withW(line[column], density);
      distribution.setWeight(column, density);
    }
    rows.setWeight(row, f32(distribution.normalize()));
  }
  densityIntegral = f32((rows.normalize() * 2 * Math.PI * Math.PI) / (f64(width) * f64(height)));
}

/** Sets `out` to the radiance from four unit directions. Returns the pdf of `sampleEnvironment` for them. */
export function environmentRadiance(D: Vec3, out: Vec3): v128 {
  const x = D.dotVector(xAxis);
  const z = D.dotVector(zAxis);
  const sinTheta = sqrt(madd(x, x, mul(z, z)));
  const u = madd(atan2Pi(x, neg(z)), splat(0.5), splat(0.5));
  return lookUp(u, atan2Pi(sinTheta, D.dotVector(yAxis)), sinTheta, out);
}

/** Warps (u1, u2) to a unit direction L, and sets its radiance. Returns the pdf, by solid angle. */
export function sampleEnvironment(u1: v128, u2: v128, L: Vec3, radiance: Vec3): v128 {
  vs.store4(0, belowOne(u1));
  us.store4(0, belowOne(u2));
  for (let lane = 0; lane < 4; lane++) {
    const row = rows.find(vs[lane]);
    const column = columns[row].find(us[lane]);
    vs[lane] = rows.remap(row, vs[lane]);
    us[lane] = columns[row].remap(column, us[lane]);
    pickedRows[lane] = f32(row);
    pickedColumns[lane] = f32(column);
  }
  const unwrapped = times(sampleTent(pickedColumns.load4(0), us.load4(0)), 1 / f32(width));
  const u = sub(unwrapped, floor(unwrapped));
  // What a tent holds beyond a pole is folded back, since the filter clamps there.
  const fromTop = abs(times(sampleTent(pickedRows.load4(0), vs.load4(0)), 1 / f32(height)));
  const v = min(fromTop, sub(splat(2), fromTop));
  const phi = sub(add(u, u), ONE);
  const sinTheta = sinPi(v);
  environmentToWorld(mul(sinTheta, sinPi(phi)), cosPi(v), neg(mul(sinTheta, cosPi(phi))), L);
  return lookUp(u, v, sinTheta, radiance);
}

/** Inverts the CDF of a tent, two pixels wide, about a pixel's centre. @inline */
function sampleTent(pixel: v128, u: v128): v128 {
  const distance = sub(ONE, sqrt(times(min(u, sub(ONE, u)), 2)));
  return add(add(pixel, splat(0.5)), negateWhere(lt(u, splat(0.5)), distance));
}

/** @inline */
function bilinear(upper: i32, lower: i32, left: i32, right: i32, s: v128, t: v128): v128 {
  const above: Vectors = pixels.from(upper * width);
  const below: Vectors = pixels.from(lower * width);
  return mix(mix(above[left], above[right], s), mix(below[left], below[right], s), t);
}

/** Sets `out` to the radiance at (u, v), and returns the pdf there. @inline */
function lookUp(u: v128, v: v128, sinTheta: v128, out: Vec3): v128 {
  const period = splat(f32(width));
  const x = madd(saturate(u), period, splat(-0.5));
  const y = madd(saturate(v), splat(f32(height)), splat(-0.5));
  const column = floor(x);
  const row = floor(y);
  const s = sub(x, column);
  const t = sub(y, row);
  const next = add(column, ONE);
  const left = toInt(add(column, and(lt(column, ZERO), period)));
  const right = toInt(sub(next, and(ge(next, period), period)));
  const upper = toInt(max(ZERO, row));
  const lower = toInt(min(splat(f32(height - 1)), add(row, ONE)));
  const a = bilinear(intX(upper), intX(lower), intX(left), intX(right), splatX(s), splatX(t));
  const b = bilinear(intY(upper), intY(lower), intY(left), intY(right), splatY(s), splatY(t));
  const c = bilinear(intZ(upper), intZ(lower), intZ(left), intZ(right), splatZ(s), splatZ(t));
  const d = bilinear(intW(upper), intW(lower), intW(left), intW(right), splatW(s), splatW(t));
  out.gather(a, b, c, d);
  out.setScaled(out.x, out.y, out.z, splat(intensity));
  return max(ZERO, div(wsOf(a, b, c, d), times(max(splat(MIN_SINE), sinTheta), densityIntegral)));
}
