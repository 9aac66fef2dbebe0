// Emissive triangles as lights. One is chosen by its power, and a point on it uniformly. They emit from both sides.
import { triangleNormal } from "../geometry/face";
import { create } from "../math/arena";
import { absent, Floats, Ints, values, zeros } from "../math/arrays";
import { belowOne, Distribution } from "../math/distribution";
import { splatX, splatY, splatZ } from "../math/lanes";
import { luminance } from "../math/luminance";
import {
  abs,
  add,
  and,
  barycentric,
  div,
  dot3,
  gt,
  lt,
  madd,
  max,
  min,
  mul,
  ONE,
  splat,
  sqrt,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { cross, dot, isNonZero } from "../math/vector";
import { AlphaMode, Material, materials, Reflection } from "../scene/material";
import { Slot } from "../scene/pbr";
import { world } from "../scene/world";
import { opacityOnRay } from "../shade/opacity";
import { texelAt } from "../shade/sampler";
import { DELTA_PDF, LightSample, SHADOW_REACH } from "./light-sample";

/** A textured material's power is estimated from about this many lookups, shared among its triangles. */
const TEXTURE_PROBES = 4096;
/** The fraction of a part's mean luminance that every triangle is given, since the probes may miss a bright spot. */
const MIN_SHARE: f32 = 0.05;

let emitters = absent<i32>();
let byPower = changetype<Distribution>(0);
/** For every triangle of the world: the pdf, by area, of the points on it. */
let areaPdfs = absent<f32>();
/** Σ luminance · area */
let totalPower: f32 = 0;
/** The mean and the variance of the emitters' positions, weighted by power. */
let centre = ZERO;
let variance: f32 = 0;

const us = changetype<Floats>(memory.data(16, 16));
const vs = changetype<Floats>(memory.data(16, 16));
const pdfs = changetype<Floats>(memory.data(16, 16));
const hitTriangles = changetype<Ints>(memory.data(16, 16));
const normals = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** @inline */
export function hasEmitters(): bool {
  return totalPower > 0;
}

function emits(material: Material): bool {
  if (material.reflection === Reflection.Unlit || material.isLineOrPoint) return false;
  return isNonZero(material.emissive) || isNonZero(material.emissiveFactor);
}

function areaOf(triangle: i32): f32 {
  const a = world.position(triangle, 0);
  const doubled = cross(sub(world.position(triangle, 1), a), sub(world.position(triangle, 2), a));
  return 0.5 * Mathf.sqrt(dot(doubled, doubled));
}

/** @inline */
function pointOn(triangle: i32, b1: v128, b2: v128): v128 {
  return barycentric(world.position(triangle, 0), world.position(triangle, 1), world.position(triangle, 2), b1, b2);
}

/** Heitz, "A Low-Distortion Map Between Triangle and Square" (2019). Gives b1; swap the arguments for b2. @inline */
function squareToTriangle(u: f32, v: f32): v128 {
  return splat(u > v ? u - 0.5 * v : 0.5 * u);
}

/** @inline */
function emissionAt(material: Material, triangle: i32, b1: v128, b2: v128): v128 {
  if (!material.has(Slot.Emissive)) return material.emissive;
  const corners = world.corners(triangle);
  const uvs = barycentric(world.uvs[corners[0]], world.uvs[corners[1]], world.uvs[corners[2]], b1, b2);
  return madd(material.emissiveFactor, texelAt(material.textures[Slot.Emissive], uvs), material.emissive);
}

/** The mean over a grid of `side` × `side` points. */
function meanLuminance(material: Material, triangle: i32, side: i32): f32 {
  let sum = ZERO;
  for (let i = 0; i < side * side; i++) {
    const u = (f32(i % side) + 0.5) / f32(side);
    const v = (f32(i / side) + 0.5) / f32(side);
    sum = add(sum, emissionAt(material, triangle, squareToTriangle(u, v), squareToTriangle(v, u)));
  }
  return Mathf.max(0, luminance(sum) / f32(side * side));
}

/** Lists the emissive triangles. `areaPdfs` holds their luminance until the distribution is known. */
export function prepareEmitters(): void {
  totalPower = 0;
  let count = 0;
  for (let i = 0; i < world.parts.length; i++) {
    const part = world.parts[i];
    if (emits(materials[part.material])) count += part.endTriangle - part.firstTriangle;
  }
  if (count === 0) return;
  emitters = values<i32>(count);
  areaPdfs = zeros<f32>(world.triangleCount);
  byPower = create<Distribution>();
  byPower.allocate(count);
  const side = i32(Mathf.ceil(Mathf.sqrt(f32(TEXTURE_PROBES) / f32(count))));
  for (let i = 0, listed = 0; i < world.parts.length; i++) {
    const part = world.parts[i];
    if (!emits(materials[part.material])) continue;
    listPart(materials[part.material], part.firstTriangle, part.endTriangle, side, listed);
    listed += part.endTriangle - part.firstTriangle;
  }
  totalPower = f32(byPower.normalize());
  for (let i = 0; i < count; i++) {
    const area = areaOf(emitters[i]);
    areaPdfs[emitters[i]] = area > 0 ? byPower.probability(i) / area : 0;
  }
  measureSpread(count);
}

function listPart(material: Material, first: i32, end: i32, side: i32, listed: i32): void {
  let sum: f64 = 0;
  for (let triangle = first; triangle < end; triangle++) {
    areaPdfs[triangle] = meanLuminance(material, triangle, material.has(Slot.Emissive) ? side : 1);
    sum += areaPdfs[triangle];
  }
  const least = MIN_SHARE * f32(sum / f64(end - first));
  for (let triangle = first; triangle < end; triangle++, listed++) {
    emitters[listed] = triangle;
    byPower.setWeight(listed, Mathf.max(areaPdfs[triangle], least) * areaOf(triangle));
  }
}

function measureSpread(count: i32): void {
  const third = splat(1.0 / 3.0);
  centre = ZERO;
  variance = 0;
  for (let i = 0; i < count; i++)
    centre = madd(pointOn(emitters[i], third, third), splat(byPower.probability(i)), centre);
  for (let i = 0; i < count; i++) {
    const offset = sub(pointOn(emitters[i], third, third), centre);
    variance += byPower.probability(i) * (dot(offset, offset) + areaOf(emitters[i]) / Mathf.PI);
  }
}

/** Roughly ∫ luminance dω of all emitters, as seen from P. @inline */
export function estimateEmitterLight(P: Vec3): v128 {
  const x = sub(P.x, splatX(centre));
  const y = sub(P.y, splatY(centre));
  const z = sub(P.z, splatZ(centre));
  return div(splat(0.5 * totalPower), add(dot3(x, y, z, x, y, z), splat(variance)));
}

/** From `pdfs` by area and `normals`, to the pdf by solid angle. @inline */
function toSolidAngle(L: Vec3, distanceSquared: v128): v128 {
  const pdf = div(mul(pdfs.load4(0), distanceSquared), abs(normals.dot(L)));
  return min(splat(DELTA_PDF), max(ZERO, pdf));
}

/** Samples the lanes whose bits are set in `lanes`. */
export function sampleEmitters(P: Vec3, u1: v128, u2: v128, lanes: i32, out: LightSample): void {
  us.store4(0, belowOne(u1));
  vs.store4(0, u2);
  for (; lanes !== 0; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    const chosen = byPower.find(us[lane]);
    const u = byPower.remap(chosen, us[lane]);
    const triangle = emitters[chosen];
    const material = materials[world.materialOf(triangle)];
    const b1 = squareToTriangle(u, vs[lane]);
    const b2 = squareToTriangle(vs[lane], u);
    const toLight = sub(pointOn(triangle, b1, b2), P.lane(lane));
    let emission = emissionAt(material, triangle, b1, b2);
    if (material.alphaMode !== AlphaMode.Opaque)
      emission = times(emission, opacityOnRay(material, triangle, P.lane(lane), toLight));
    out.L.setLane(lane, toLight);
    out.weight.setLane(lane, emission);
    normals.setLane(lane, triangleNormal(triangle));
    pdfs[lane] = areaPdfs[triangle];
  }
  const distanceSquared = out.L.dot(out.L);
  out.L.setNormalized(out.L.x, out.L.y, out.L.z);
  out.distance = times(sqrt(distanceSquared), SHADOW_REACH);
  out.pdf = toSolidAngle(out.L, distanceSquared);
  const isValid = and(gt(out.pdf, ZERO), lt(out.pdf, splat(DELTA_PDF)));
  out.weight.setScaled(out.weight.x, out.weight.y, out.weight.z, and(isValid, div(ONE, out.pdf)));
}

/** The pdf of `sampleEmitters`, for rays along unit D that hit `triangles` at t. A negative triangle is a miss. */
export function pdfAmongEmitters(D: Vec3, triangles: v128, t: v128): v128 {
  hitTriangles.store4(0, triangles);
  for (let lane = 0; lane < 4; lane++) {
    const triangle = hitTriangles[lane];
    pdfs[lane] = triangle < 0 ? 0 : areaPdfs[triangle];
    if (pdfs[lane] > 0) normals.setLane(lane, triangleNormal(triangle));
  }
  return toSolidAngle(D, mul(t, t));
}
