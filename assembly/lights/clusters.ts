// Sorts the emissive triangles into a few clusters, by their part and by the axis that they face along. A point can
// then favour the clusters that are near and turned toward it. Within a cluster, triangles are chosen by power.
import { triangleNormal } from "../geometry/face";
import { create } from "../math/arena";
import { absent, Ints, values, zeros } from "../math/arrays";
import { Distribution } from "../math/distribution";
import { splatX, splatY, splatZ, xOf, yOf, zOf } from "../math/lanes";
import { minInt } from "../math/scalar";
import { abs, add, dot3, madd, max, mul, neg, rsqrt, splat, sub, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { dot } from "../math/vector";
import { AlphaMode, materials } from "../scene/material";
import { Slot } from "../scene/pbr";
import { Part, world } from "../scene/world";
import { areaOf, emits, meanLuminance, pointOn } from "./emission";

/** With more emissive parts than this, consecutive ones share their clusters. */
const MAX_GROUPS = 6;
const AXES = 6;
/** A textured material's power is estimated from about this many lookups, shared among its triangles. */
const TEXTURE_PROBES = 4096;
/** The fraction of a part's mean luminance that every triangle is given, since the probes may miss a bright spot. */
const MIN_SHARE: f32 = 0.05;

/** A part is taken to be closed if its areas, as vectors, cancel to within this share of their sum. */
const CLOSED_TOLERANCE: f32 = 0.01;
/** Added to every cluster's cosine, so that a wrong guess loses no light. */
const MIN_COSINE: f32 = 0.02;
const THIRD = f32x4(0.33333334, 0.33333334, 0.33333334, 0.33333334);

@unmanaged
export class Cluster {
  /** The means of its triangles' centres and outward normals, weighted by power. */
  centre: v128;
  normal: v128;
  /** Scratch: its importance to four points. */
  importance: v128;
  variance: f32;
  /** Σ luminance · area */
  power: f32;
  triangles: Ints;
  count: i32;
  byPower: Distribution;
  /** Unless it is all on closed, opaque parts, whose backs nothing outside can see. */
  isSeenFromBehind: bool;

  /** Roughly ∫ luminance dω, as seen from P. */
  @inline estimate(P: Vec3): v128 {
    const x = sub(P.x, splatX(this.centre));
    const y = sub(P.y, splatY(this.centre));
    const z = sub(P.z, splatZ(this.centre));
    const N = this.normal;
    const perDistance = rsqrt(add(dot3(x, y, z, x, y, z), splat(this.variance)));
    const cosine = mul(dot3(x, y, z, splatX(N), splatY(N), splatZ(N)), perDistance);
    // The more its normals differ, the shorter their mean, and the more of it shows from the side.
    const spread = splat(MIN_COSINE + Mathf.max(0, 1 - dot(N, N)) / 2);
    const facing = add(this.isSeenFromBehind ? abs(cosine) : max(ZERO, cosine), spread);
    return mul(times(facing, this.power), mul(perDistance, perDistance));
  }

  /** Call once its triangles are listed and weighed. */
  finish(): void {
    this.power = f32(this.byPower.normalize());
    this.normal = times(this.normal, 1 / this.power);
    for (let i = 0; i < this.count; i++)
      this.centre = madd(pointOn(this.triangles[i], THIRD, THIRD), splat(this.byPower.probability(i)), this.centre);
    for (let i = 0; i < this.count; i++) {
      const triangle = this.triangles[i];
      const area = areaOf(triangle);
      const offset = sub(pointOn(triangle, THIRD, THIRD), this.centre);
      this.variance += this.byPower.probability(i) * (dot(offset, offset) + area / Mathf.PI);
      areaPdfs[triangle] = area > 0 ? this.byPower.probability(i) / area : 0;
    }
  }
}

/** Those that give any light. */
export let clusters = absent<Cluster>();
export let clusterCount = 0;
/** For every triangle of the world: its cluster, and the pdf by area of its points, once that cluster is chosen. */
export let clusterOf = absent<Cluster>();
export let areaPdfs = absent<f32>();

export function buildClusters(): void {
  clusterCount = 0;
  let partCount = 0;
  let triangleCount = 0;
  for (let i = 0; i < world.parts.length; i++) {
    const part = world.parts[i];
    if (!emits(materials[part.material])) continue;
    partCount++;
    triangleCount += part.endTriangle - part.firstTriangle;
  }
  if (triangleCount === 0) return;
  const groupCount = minInt(partCount, MAX_GROUPS);
  const side = i32(Mathf.ceil(Mathf.sqrt(f32(TEXTURE_PROBES) / f32(triangleCount))));
  clusters = values<Cluster>(AXES * groupCount);
  clusterOf = zeros<Cluster>(world.triangleCount);
  areaPdfs = zeros<f32>(world.triangleCount);
  for (let i = 0; i < AXES * groupCount; i++) clusters[i] = create<Cluster>();
  for (let i = 0, seen = 0; i < world.parts.length; i++) {
    if (emits(materials[world.parts[i].material])) assignPart(world.parts[i], (seen++ * groupCount) / partCount, side);
  }
  for (let i = 0; i < AXES * groupCount; i++) {
    if (clusters[i].count > 0) clusters[clusterCount++] = clusters[i];
  }
  listTriangles();
}

/** Counts a part's triangles into a group's clusters, and leaves the power of each in `areaPdfs`. */
function assignPart(part: Part, group: i32, side: i32): void {
  const material = materials[part.material];
  let luminanceSum: f64 = 0;
  for (let triangle = part.firstTriangle; triangle < part.endTriangle; triangle++) {
    areaPdfs[triangle] = meanLuminance(material, triangle, material.has(Slot.Emissive) ? side : 1);
    luminanceSum += areaPdfs[triangle];
  }
  const least = MIN_SHARE * f32(luminanceSum / f64(part.endTriangle - part.firstTriangle));
  const volume = material.alphaMode === AlphaMode.Opaque && material.transmission === 0 ? enclosedVolume(part) : 0;
  for (let triangle = part.firstTriangle; triangle < part.endTriangle; triangle++) {
    const power = Mathf.max(areaPdfs[triangle], least) * areaOf(triangle);
    areaPdfs[triangle] = 0;
    if (!(power > 0)) continue;
    areaPdfs[triangle] = power;
    const outward = volume < 0 ? neg(triangleNormal(triangle)) : triangleNormal(triangle);
    const cluster = clusters[AXES * group + nearestAxis(outward)];
    clusterOf[triangle] = cluster;
    cluster.count++;
    cluster.normal = madd(outward, splat(power), cluster.normal);
    if (volume === 0) cluster.isSeenFromBehind = true;
  }
}

/** Zero if the part seems open, and negative if it is wound inside out. */
function enclosedVolume(part: Part): f32 {
  let vectorArea = ZERO;
  let area: f32 = 0;
  let volume: f32 = 0;
  for (let triangle = part.firstTriangle; triangle < part.endTriangle; triangle++) {
    const own = times(triangleNormal(triangle), areaOf(triangle));
    vectorArea = add(vectorArea, own);
    area += areaOf(triangle);
    volume += dot(own, world.position(triangle, 0)) / 3;
  }
  return Mathf.sqrt(dot(vectorArea, vectorArea)) < CLOSED_TOLERANCE * area ? volume : 0;
}

/** +x, −x, +y, −y, +z, −z */
function nearestAxis(N: v128): i32 {
  const size = abs(N);
  if (xOf(size) > yOf(size) && xOf(size) > zOf(size)) return i32(xOf(N) < 0);
  return yOf(size) > zOf(size) ? 2 + i32(yOf(N) < 0) : 4 + i32(zOf(N) < 0);
}

function listTriangles(): void {
  for (let i = 0; i < clusterCount; i++) {
    const cluster = clusters[i];
    cluster.triangles = values<i32>(cluster.count);
    cluster.byPower = create<Distribution>();
    cluster.byPower.allocate(cluster.count);
    cluster.count = 0;
  }
  for (let triangle = 0; triangle < world.triangleCount; triangle++) {
    if (areaPdfs[triangle] === 0) continue;
    const cluster = clusterOf[triangle];
    cluster.byPower.setWeight(cluster.count, areaPdfs[triangle]);
    cluster.triangles[cluster.count++] = triangle;
  }
  for (let i = 0; i < clusterCount; i++) clusters[i].finish();
}
