// Whitted, "An Improved Illumination Model for Shaded Display" (1980), a batch of rays at a time. Each ray carries the
// product of the weights along its path, and adds its radiance straight to the camera sample where the path began.

import { intersect, NO_HIT } from "../bvh/intersect";
import { Ray } from "../bvh/ray";
import { create } from "../math/arena";
import { Records, records, Vectors, values } from "../math/arrays";
import { intX, reduceMax, withW } from "../math/lanes";
import { isNull } from "../math/none";
import { add, madd, mul, ONE, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { dot, normalize } from "../math/vector";
import { Material, materials, Reflection } from "../scene/material";
import { showsSurroundings, surroundingsRadiance } from "../scene/surroundings";
import { world } from "../scene/world";
import { BATCH_SIZE, Batch, createBatch, Packet } from "../shade/batch";
import { hasEnvironment, prefilteredRadiance } from "../shade/environment";
import { createMaterialSorter, MaterialSorter } from "../shade/material-sorter";
import { thicknessAt, transmittance } from "../shade/pbr/volume";
import { Shader } from "../shade/shader";
import { Branch, passThrough, scatter } from "./scatter";

/** A ray less important than this changes an sRGB pixel by less than one level, and is not traced. */
const MIN_IMPORTANCE: f32 = 1.0 / 4096.0;
/**
 * Among many clear, reflecting surfaces, rays double at each depth. A camera ray may lead to about this many hits:
 * where the bounces allow more, a weak ray past the first depths follows only the stronger of two such branches.
 */
const HIT_BUDGET: f32 = 128;
const MAX_FREE_FORK_DEPTH = 3;
/** Passing through a surface by its alpha does not count as a bounce, but takes one of these extra levels. */
const ALPHA_LEVELS = 16;
/** Each point of a batch may spawn a reflected, a refracted and a straight ray. */
const MAX_PATHS = 3 * BATCH_SIZE;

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

/** The buffers for one depth of the recursion. */
@unmanaged
class Level {
  paths: Records<Path>;
  count: i32;
  /** For `sorter`: a path's index in the first lane, and its triangle in the last. */
  keys: Vectors;
  sorter: MaterialSorter;
  batch: Batch;
}

@unmanaged
export class WhittedIntegrator {
  background: v128;
  shader: Shader;
  maxBounces: i32;
  minForkImportance: f32;
  levels: Records<Level>;
  /** The light gathered for each point of the camera's batch. */
  sums: Vectors;
  // Reused for each point in turn.
  ray: Ray;
  reflected: Branch;
  refracted: Branch;
  straight: Branch;

  /** Adds reflected and refracted light to the I of a shaded batch. */
  add(batch: Batch): void {
    if (!batch.material.spawnsRays) return;
    for (let point = 0; point < batch.count; point++) this.sums[point] = ZERO;
    this.accumulate(batch, this.levels[0].keys, 0);
    for (let point = 0; point < batch.count; point++) batch.packetOf(point).I.setLane(point & 3, this.sums[point]);
  }

  /** The radiance along a ray that hits nothing. */
  @inline private missRadiance(direction: v128): v128 {
    if (!hasEnvironment()) return this.background;
    sky.splat(normalize(direction));
    if (showsSurroundings()) surroundingsRadiance(sky, sky);
    else prefilteredRadiance(sky, ZERO, sky);
    return sky.lane(0);
  }

  /** Adds the light of a shaded batch, and of all that its points reflect and refract. */
  private accumulate(batch: Batch, keys: Vectors, depth: i32): void {
    const material = batch.material;
    // For camera rays, the film composites transparent surfaces as layers instead.
    const hasAlpha = depth > 0 && material.isTransparent;
    const surfaceWeight: f32 = material.reflection === Reflection.Pbr ? 1 : 1 - material.transmission;
    const continues = depth < this.maxBounces + ALPHA_LEVELS && (material.spawnsRays || hasAlpha);
    if (continues) this.levels[depth + 1].count = 0;
    for (let point = 0; point < batch.count; point++) {
      const packet = batch.packetOf(point);
      const path = this.levels[depth].paths[intX(keys[point])];
      if (continues && hasAlpha) {
        const alpha = passThrough(path, packet, point & 3, this.straight);
        this.trace(path, this.straight, path.importance * (1 - alpha), this.levels[depth + 1]);
        path.weight = times(path.weight, alpha);
        path.importance *= alpha;
      }
      this.collect(path.root, times(path.weight, surfaceWeight), packet.I.lane(point & 3));
      if (!material.spawnsRays) continue;
      if (!continues || path.bounces === this.maxBounces) {
        // With no bounces left, glass shows the environment straight behind it, so that it is not black.
        if (material.reflection === Reflection.Pbr) this.addUnrefracted(path, material, packet, point & 3);
        continue;
      }
      scatter(path, material, packet, point & 3, this.reflected, this.refracted);
      this.fork(path, depth + 1);
    }
    if (continues) this.shadeLevel(depth + 1);
  }

  private addUnrefracted(path: Path, material: Material, packet: Packet, lane: i32): void {
    let weight = mul(path.weight, packet.transmittance.lane(lane));
    if (material.absorbs && !packet.isBackAt(lane))
      weight = mul(weight, transmittance(material.pbr.absorption, thicknessAt(material.pbr, packet, lane)));
    this.collect(path.root, weight, this.missRadiance(packet.D.lane(lane)));
  }

  @inline private collect(root: i32, weight: v128, light: v128): void {
    this.sums[root] = madd(weight, light, this.sums[root]);
  }

  private fork(parent: Path, depth: i32): void {
    const level = this.levels[depth];
    const first = level.count;
    const gain = max<f32>(1, maxWeight(this.reflected) + maxWeight(this.refracted));
    const importance = parent.importance / (gain * gain);
    this.trace(parent, this.reflected, importance * maxWeight(this.reflected), level);
    this.trace(parent, this.refracted, importance * maxWeight(this.refracted), level);
    const isOverBudget = depth > MAX_FREE_FORK_DEPTH && parent.importance < this.minForkImportance;
    if (isOverBudget && level.count === first + 2 && forks(level.paths[first]) && forks(level.paths[first + 1])) {
      merge(level.paths[first], level.paths[--level.count]);
    }
  }

  private trace(parent: Path, branch: Branch, importance: f32, level: Level): void {
    if (importance < MIN_IMPORTANCE) return;
    let weight = mul(parent.weight, branch.weight);
    const ray = this.ray;
    ray.set(branch.O, branch.D, f32.MAX_VALUE);
    const triangle = intersect(ray, branch.isInSolid);
    if (!isNull(branch.medium) && branch.medium.absorbs) {
      const distance = triangle === NO_HIT ? branch.thickness : ray.tMax * sqrt(dot(branch.D, branch.D));
      weight = mul(weight, transmittance(branch.medium.pbr.absorption, distance));
    }
    if (triangle === NO_HIT) {
      this.collect(parent.root, weight, this.missRadiance(branch.D));
      return;
    }
    const path = level.paths[level.count++];
    path.O = branch.O;
    path.D = branch.D;
    path.weight = weight;
    path.isInSolid = branch.isInSolid;
    path.copyMedia(branch);
    path.importance = importance;
    path.triangle = triangle;
    path.root = parent.root;
    path.bounces = parent.bounces + i32(branch !== this.straight);
  }

  private shadeLevel(depth: i32): void {
    const level = this.levels[depth];
    const sorter = level.sorter;
    for (let i = 0; i < level.count; i++) level.keys[i] = i32x4(i, 0, 0, level.paths[i].triangle);
    sorter.sort(level.keys, level.count);
    for (let group = 0; group < sorter.groupCount; group++) {
      for (let first = sorter.start(group), end = sorter.ends[group]; first < end; first += BATCH_SIZE) {
        const keys = sorter.fragments.from(first);
        level.batch.begin(sorter.material(group), min(BATCH_SIZE, end - first));
        loadPaths(level.batch, level.paths, keys);
        this.shader.shadeSecondary(level.batch);
        this.accumulate(level.batch, keys, depth);
      }
    }
  }
}

/** @inline */
function maxWeight(branch: Branch): f32 {
  return reduceMax(withW(branch.weight, 0));
}

/** Whether the surface that a path has hit both reflects and refracts. */
function forks(path: Path): bool {
  const material = materials[world.materialOf(path.triangle)];
  return material.hasVolume || (material.reflectivity > 0 && material.transmission > 0);
}

/** Leaves the more important path in `kept`, with the weight of both, so that no energy is lost. */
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
  const integrator = create<WhittedIntegrator>();
  integrator.background = background;
  integrator.shader = shader;
  integrator.maxBounces = bounces;
  integrator.minForkImportance = f32(u64(2) << bounces) > HIT_BUDGET ? f32(bounces) / HIT_BUDGET : 0;
  integrator.sums = values<v128>(BATCH_SIZE);
  integrator.ray = create<Ray>();
  integrator.reflected = create<Branch>();
  integrator.refracted = create<Branch>();
  integrator.straight = create<Branch>();
  integrator.levels = records<Level>(bounces + ALPHA_LEVELS + 1);
  for (let depth = 0; depth <= bounces + ALPHA_LEVELS; depth++) {
    const level = integrator.levels[depth];
    level.paths = records<Path>(MAX_PATHS);
    level.keys = values<v128>(MAX_PATHS);
    level.sorter = createMaterialSorter(MAX_PATHS);
    level.batch = createBatch();
  }
  startPaths(integrator.levels[0]);
  return integrator;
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
