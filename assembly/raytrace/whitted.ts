// Whitted's recursion, a batch at a time. Each ray carries the product of the shares along its path, and adds what it
// sees straight to the point where the path began.

import { findNearest, MISSED } from "../bvh/intersect";
import { ray } from "../bvh/ray";
import { create } from "../math/arena";
import { Records, records, Vectors, values } from "../math/arrays";
import { intX, reduceMax, withW } from "../math/lanes";
import { isNull } from "../math/none";
import { add, madd, mul, ONE, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { dot, normalize } from "../math/vector";
import { Material, materials, Reflection } from "../scene/material";
import { world } from "../scene/world";
import { BATCH_SIZE, Batch, createBatch, Packet } from "../shade/batch";
import { hasEnvironment, prefilteredRadiance } from "../shade/environment";
import { createMaterialSorter, MaterialSorter } from "../shade/material-sorter";
import { thicknessAt, transmittance } from "../shade/pbr/volume";
import { Shader } from "../shade/shader";
import { Branch, mirrored, pass, passing, refracted, scatter } from "./scatter";

/** A ray less important than this is under one level of an sRGB pixel, and is not cast. */
const LEAST_IMPORTANCE: f32 = 1.0 / 4096.0;
/**
 * Among many clear, reflecting surfaces, rays double at each depth. A camera ray may lead to about this many hits:
 * where the bounces allow more, a weak ray past the first depths follows only the stronger of two such branches.
 */
const HIT_BUDGET: f32 = 128;
const DEEPEST_FREE_FORK = 3;
/** Passing through a surface by its alpha is no bounce, but takes a level. */
const PASSING_LEVELS = 16;

const sky = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** A ray that has hit something. Its weight is the product of those along the way. */
@unmanaged
class Path extends Branch {
  /** Like the weight, but it falls where a surface gives out more light than it gets, so that such paths end too. */
  importance: f32;
  triangle: i32;
  /** The point of the camera's batch that the path began at. */
  root: i32;
  bounces: i32;
}

/** The working room of one depth. */
@unmanaged
class Level {
  paths: Records<Path>;
  count: i32;
  /** For `grouping`: a path's index in the first lane, and its triangle in the last. */
  keys: Vectors;
  grouping: MaterialSorter;
  batch: Batch;
}

@unmanaged
export class WhittedIntegrator {
  background: v128;
  shader: Shader;
  deepest: i32;
  leastForkingImportance: f32;
  levels: Records<Level>;
  /** The light gathered for each point of the camera's batch. */
  sums: Vectors;

  /** Turns the I of a shaded batch into all the light that leaves its points. */
  add(batch: Batch): void {
    if (!batch.material.spawnsRays) return;
    for (let point = 0; point < batch.count; point++) this.sums[point] = ZERO;
    this.gather(batch, this.levels[0].keys, 0);
    for (let point = 0; point < batch.count; point++) batch.packetOf(point).I.setLane(point & 3, this.sums[point]);
  }

  /** What a ray sees that hits nothing. */
  @inline private beyond(direction: v128): v128 {
    if (!hasEnvironment()) return this.background;
    sky.splat(normalize(direction));
    prefilteredRadiance(sky, ZERO, sky);
    return sky.lane(0);
  }

  /** Adds the light of a shaded batch, and of all that its points reflect and refract. */
  private gather(batch: Batch, keys: Vectors, depth: i32): void {
    const material = batch.material;
    // The camera's own rays meet such surfaces as layers.
    const letsPass = depth > 0 && material.isTransparent;
    const ownShare: f32 = material.reflection === Reflection.Pbr ? 1 : 1 - material.transmission;
    const goesOn = depth < this.deepest + PASSING_LEVELS && (material.spawnsRays || letsPass);
    if (goesOn) this.levels[depth + 1].count = 0;
    for (let point = 0; point < batch.count; point++) {
      const packet = batch.packetOf(point);
      const path = this.levels[depth].paths[intX(keys[point])];
      if (goesOn && letsPass) {
        const alpha = pass(path, packet, point & 3);
        this.cast(path, passing, path.importance * (1 - alpha), this.levels[depth + 1]);
        path.weight = times(path.weight, alpha);
        path.importance *= alpha;
      }
      this.collect(path.root, times(path.weight, ownShare), packet.I.lane(point & 3));
      if (!material.spawnsRays) continue;
      if (!goesOn || path.bounces === this.deepest) {
        // Out of bounces, glass shows what lies straight beyond it, and so is never a black lump.
        if (material.reflection === Reflection.Pbr) this.seeThrough(path, material, packet, point & 3);
        continue;
      }
      scatter(path, material, packet, point & 3);
      this.fork(path, depth + 1);
    }
    if (goesOn) this.shadeLevel(depth + 1);
  }

  private seeThrough(path: Path, material: Material, packet: Packet, lane: i32): void {
    let weight = mul(path.weight, packet.transmittance.lane(lane));
    if (material.absorbs && !packet.isBackAt(lane))
      weight = mul(weight, transmittance(material.pbr.absorption, thicknessAt(material.pbr, packet, lane)));
    this.collect(path.root, weight, this.beyond(packet.D.lane(lane)));
  }

  @inline private collect(root: i32, weight: v128, light: v128): void {
    this.sums[root] = madd(weight, light, this.sums[root]);
  }

  private fork(parent: Path, depth: i32): void {
    const level = this.levels[depth];
    const first = level.count;
    const gain = max<f32>(1, strength(mirrored) + strength(refracted));
    const importance = parent.importance / (gain * gain);
    this.cast(parent, mirrored, importance * strength(mirrored), level);
    this.cast(parent, refracted, importance * strength(refracted), level);
    const isRationed = depth > DEEPEST_FREE_FORK && parent.importance < this.leastForkingImportance;
    if (isRationed && level.count === first + 2 && forks(level.paths[first]) && forks(level.paths[first + 1])) {
      merge(level.paths[first], level.paths[--level.count]);
    }
  }

  private cast(parent: Path, branch: Branch, importance: f32, level: Level): void {
    if (importance < LEAST_IMPORTANCE) return;
    let weight = mul(parent.weight, branch.weight);
    ray.aim(branch.O, branch.D, f32.MAX_VALUE);
    const triangle = findNearest(branch.isInSolid);
    if (!isNull(branch.medium) && branch.medium.absorbs) {
      const distance = triangle === MISSED ? branch.thickness : ray.reach * sqrt(dot(branch.D, branch.D));
      weight = mul(weight, transmittance(branch.medium.pbr.absorption, distance));
    }
    if (triangle === MISSED) {
      this.collect(parent.root, weight, this.beyond(branch.D));
      return;
    }
    const path = level.paths[level.count++];
    path.O = branch.O;
    path.D = branch.D;
    path.weight = weight;
    path.isInSolid = branch.isInSolid;
    path.keepMedia(branch);
    path.importance = importance;
    path.triangle = triangle;
    path.root = parent.root;
    path.bounces = parent.bounces + i32(branch !== passing);
  }

  private shadeLevel(depth: i32): void {
    const level = this.levels[depth];
    const grouping = level.grouping;
    for (let i = 0; i < level.count; i++) level.keys[i] = i32x4(i, 0, 0, level.paths[i].triangle);
    grouping.sort(level.keys, level.count);
    for (let group = 0; group < grouping.groupCount; group++) {
      for (let first = grouping.start(group), end = grouping.ends[group]; first < end; first += BATCH_SIZE) {
        const keys = grouping.fragments.from(first);
        level.batch.begin(grouping.material(group), min(BATCH_SIZE, end - first));
        loadPaths(level.batch, level.paths, keys);
        this.shader.shadeSecondary(level.batch);
        this.gather(level.batch, keys, depth);
      }
    }
  }
}

/** @inline */
function strength(branch: Branch): f32 {
  return reduceMax(withW(branch.weight, 0));
}

function forks(path: Path): bool {
  const material = materials[world.materialOf(path.triangle)];
  return material.hasVolume || (material.reflectivity > 0 && material.transmission > 0);
}

/** Leaves the stronger of two paths in the first one's place, standing for both so that no light is lost. */
function merge(kept: Path, other: Path): void {
  const weight = add(kept.weight, other.weight);
  const importance = kept.importance + other.importance;
  if (other.importance > kept.importance) {
    memory.copy(changetype<usize>(kept), changetype<usize>(other), offsetof<Path>());
  }
  kept.weight = weight;
  kept.importance = importance;
}

function loadPaths(batch: Batch, paths: Records<Path>, keys: Vectors): void {
  for (let first = 0, last = batch.count - 1, packet = batch.first; first <= last; first += 4, packet = packet.next) {
    const a = paths[intX(keys[first])];
    const b = paths[intX(keys[min(first + 1, last)])];
    const c = paths[intX(keys[min(first + 2, last)])];
    const d = paths[intX(keys[min(first + 3, last)])];
    packet.triangles = i32x4(a.triangle, b.triangle, c.triangle, d.triangle);
    packet.O.gather(a.O, b.O, c.O, d.O);
    packet.D.gather(a.D, b.D, c.D, d.D);
  }
}

export function createWhittedIntegrator(shader: Shader, bounces: i32, background: v128): WhittedIntegrator {
  const tracer = create<WhittedIntegrator>();
  tracer.background = background;
  tracer.shader = shader;
  tracer.deepest = bounces;
  tracer.leastForkingImportance = f32(u64(2) << bounces) > HIT_BUDGET ? f32(bounces) / HIT_BUDGET : 0;
  tracer.sums = values<v128>(BATCH_SIZE);
  tracer.levels = records<Level>(bounces + PASSING_LEVELS + 1);
  for (let depth = 0; depth <= bounces + PASSING_LEVELS; depth++) {
    const level = tracer.levels[depth];
    level.paths = records<Path>(3 * BATCH_SIZE);
    level.keys = values<v128>(3 * BATCH_SIZE);
    level.grouping = createMaterialSorter(3 * BATCH_SIZE);
    level.batch = createBatch();
  }
  startPaths(tracer.levels[0]);
  return tracer;
}

/** The camera's rays, which are the same for every batch. */
function startPaths(level: Level): void {
  for (let point = 0; point < BATCH_SIZE; point++) {
    level.keys[point] = i32x4(point, 0, 0, 0);
    level.paths[point].weight = ONE;
    level.paths[point].importance = 1;
    level.paths[point].root = point;
  }
}
