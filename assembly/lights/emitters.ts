// Emissive triangles as lights. A cluster is chosen by its importance to the point, a triangle in it by power, and a
// point on that uniformly. They emit from both sides.
import { triangleNormal } from "../geometry/face";
import { Floats, Ints } from "../math/arrays";
import { belowOne } from "../math/distribution";
import { laneOf, xOf } from "../math/lanes";
import { abs, add, and, div, gt, lt, max, min, mul, ONE, splat, sqrt, sub, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { AlphaMode, materials } from "../scene/material";
import { world } from "../scene/world";
import { opacityOnRay } from "../shade/opacity";
import { areaPdfs, clusterCount, clusterOf, clusters } from "./clusters";
import { emissionAt, pointOn, squareToTriangle } from "./emission";
import { DELTA_PDF, LightSample, SHADOW_REACH } from "./light-sample";

const us = changetype<Floats>(memory.data(16, 16));
const vs = changetype<Floats>(memory.data(16, 16));
const pdfs = changetype<Floats>(memory.data(16, 16));
const hitTriangles = changetype<Ints>(memory.data(16, 16));
const normals = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** The sum of the clusters' importances. */
let total = ZERO;

/** @inline */
export function hasEmitters(): bool {
  return clusterCount > 0;
}

/** Roughly ∫ luminance dω of all emitters, as seen from P. Samples and pdfs are then for these points. */
export function estimateEmitterLight(P: Vec3): v128 {
  total = ZERO;
  for (let i = 0; i < clusterCount; i++) {
    clusters[i].importance = max(splat(f32.MIN_NORMAL_VALUE), clusters[i].estimate(P));
    total = add(total, clusters[i].importance);
  }
  return total;
}

/** @inline */
function areaPdf(triangle: i32, lane: i32): f32 {
  return areaPdfs[triangle] * (laneOf(clusterOf[triangle].importance, lane) / laneOf(total, lane));
}

/** From `pdfs` by area and `normals`, to the pdf by solid angle. @inline */
function toSolidAngle(L: Vec3, distanceSquared: v128): v128 {
  const pdf = div(mul(pdfs.load4(0), distanceSquared), abs(normals.dot(L)));
  return min(splat(DELTA_PDF), max(ZERO, pdf));
}

/** Samples the lanes whose bits are set in `lanes`. */
export function sampleEmitters(P: Vec3, u1: v128, u2: v128, lanes: i32, out: LightSample): void {
  us.store4(0, mul(belowOne(u1), total));
  vs.store4(0, u2);
  for (; lanes !== 0; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    let left = us[lane];
    let index = 0;
    for (; index < clusterCount - 1 && left >= laneOf(clusters[index].importance, lane); index++)
      left -= laneOf(clusters[index].importance, lane);
    const cluster = clusters[index];
    const inCluster = xOf(belowOne(splat(left / laneOf(cluster.importance, lane))));
    const chosen = cluster.byPower.find(inCluster);
    const u = cluster.byPower.remap(chosen, inCluster);
    const triangle = cluster.triangles[chosen];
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
    pdfs[lane] = areaPdf(triangle, lane);
  }
  const distanceSquared = out.L.dot(out.L);
  out.L.setNormalized(out.L.x, out.L.y, out.L.z);
  out.distance = times(sqrt(distanceSquared), SHADOW_REACH);
  out.pdf = toSolidAngle(out.L, distanceSquared);
  const isValid = and(gt(out.pdf, ZERO), lt(out.pdf, splat(DELTA_PDF)));
  out.weight.setScaled(out.weight.x, out.weight.y, out.weight.z, and(isValid, div(ONE, out.pdf)));
}

/** Whether any of four triangles emits. A negative one is a miss. */
export function anyEmits(triangles: v128): bool {
  hitTriangles.store4(0, triangles);
  for (let lane = 0; lane < 4; lane++) {
    if (hitTriangles[lane] >= 0 && areaPdfs[hitTriangles[lane]] > 0) return true;
  }
  return false;
}

/** The pdf of `sampleEmitters`, for rays along unit D that hit `triangles` at t. A negative triangle is a miss. */
export function pdfAmongEmitters(D: Vec3, triangles: v128, t: v128): v128 {
  hitTriangles.store4(0, triangles);
  for (let lane = 0; lane < 4; lane++) {
    const triangle = hitTriangles[lane];
    pdfs[lane] = triangle < 0 || areaPdfs[triangle] === 0 ? 0 : areaPdf(triangle, lane);
    if (pdfs[lane] > 0) normals.setLane(lane, triangleNormal(triangle));
  }
  return toSolidAngle(D, mul(t, t));
}
