// Whitted, "An Improved Illumination Model for Shaded Display" (1980), a batch of rays at a time. Each ray carries the
// product of the weights along its path, and adds its radiance straight to the camera sample where the path began.

import { Interaction } from "../bvh/interaction";
import { intersect, NO_HIT } from "../bvh/intersect";
import { Ray } from "../bvh/ray";
import { create } from "../math/arena";
import { Records, records, Vectors, values } from "../math/arrays";
import { intX, laneOf, reduceMax, withW } from "../math/lanes";
import { isNull, none } from "../math/none";
import {
  and,
  anyTrue,
  ILANE_INDICES,
  ieq,
  isplat,
  LANE_INDICES,
  madd,
  mul,
  ONE,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { dot, normalize } from "../math/vector";
import { Material, materials, Reflection } from "../scene/material";
import { Parameter } from "../scene/pbr";
import { showsSurroundings, surroundingsRadiance } from "../scene/surroundings";
import { world } from "../scene/world";
import { BATCH_SIZE, Batch, Packet } from "../shade/batch";
import { hasEnvironment, prefilteredRadiance } from "../shade/environment";
import { dither } from "../shade/environment-shadow";
import { tracedShare } from "../shade/indirect-light";
import { interactionAt } from "../shade/interaction";
import { hasClearcoat } from "../shade/pbr/clearcoat";
import { thicknessAt, transmittance } from "../shade/pbr/volume";
import { Shader } from "../shade/shader";
import { Level, Path } from "./level";
import { LOBE_BYTES, Lobe } from "./lobe";
import { ALL_CHANNELS, Branch, foldAbove, passThrough, scatter } from "./scatter";

/** A ray less important than this changes an sRGB pixel by less than one level, and is not traced. */
const MIN_IMPORTANCE: f32 = 1.0 / 4096.0;
/**
 * Among many clear, reflecting surfaces, rays double at each depth. A camera ray may lead to about this many hits:
 * where the bounces allow more, a weak ray past the first depths follows only the stronger of two such branches.
 */
const HIT_BUDGET: f32 = 128;
const MAX_FREE_FORK_DEPTH = 3;
/** Past this depth, a camera ray has about `PATH_BUDGET` / depth such paths at most, and the strongest takes the rest. */
const MAX_EXACT_DEPTH = 6;
const PATH_BUDGET: f32 = 48;
/** Passing through a surface by its alpha does not count as a bounce, but takes one of these extra levels. */
const ALPHA_LEVELS = 16;
/**
 * At a `pbr` surface, a weak branch may go on for this many bounces times its importance. A lobe gets rays only if its
 * importance is `MIN_LOBE_IMPORTANCE` for each level of depth. So what forks off a path is bounded, however long it is.
 */
const BOUNCES_PER_IMPORTANCE: f32 = 64;
const MIN_LOBE_IMPORTANCE: f32 = 1.0 / 160.0;
/** The rays of a pixel's samples together, in a lobe of full importance that is at least this rough. */
const LOBE_RAYS_PER_PIXEL: f32 = 32;
const WIDE_LOBE_ROUGHNESS: f32 = 0.25;
const MAX_LOBE_RAYS = 16;
/** Each point spawns rays in two lobes, a reflected and a refracted ray for each colour, and a straight one. */
const MAX_RAYS_PER_PACKET = 4 * (2 * MAX_LOBE_RAYS + 7);
/** A level is shaded early once it holds more than this, which a batch of Phong surfaces never gives it. */
const FULL_LEVEL = 3 * BATCH_SIZE;

const sky = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const directions = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const interaction = changetype<Interaction>(memory.data(offsetof<Interaction>(), 16));
const baseLobe = changetype<Lobe>(memory.data(LOBE_BYTES, 16));
const coatLobe = changetype<Lobe>(memory.data(LOBE_BYTES, 16));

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
    if (!batch.material.spawnsRays && !mayReflect(batch.material)) return;
    for (let point = 0; point < batch.count; point++) this.startPath(batch.packetOf(point), point);
    this.accumulate(batch, this.levels[0].keys, 0);
    for (let point = 0; point < batch.count; point++) batch.packetOf(point).I.setLane(point & 3, this.sums[point]);
  }

  @inline private startPath(packet: Packet, point: i32): void {
    const x = laneOf(packet.x, point & 3);
    const y = laneOf(packet.y, point & 3);
    const path = this.levels[0].paths[point];
    path.weight = ONE;
    path.importance = 1;
    path.root = point;
    path.bouncesLeft = this.maxBounces;
    path.channel = ALL_CHANNELS;
    // A pixel has one sample in each square of a grid.
    path.samples = f32(this.shader.view.grid.samplesPerPixel);
    const side = sqrt(path.samples);
    path.sample = floor((x - floor(x)) * side) + side * floor((y - floor(y)) * side);
    path.shift = dither(floor(x), floor(y));
    this.levels[0].keys[point] = i32x4(point, 0, 0, 0);
    this.sums[point] = ZERO;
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
    const hasLobes = mayReflect(material);
    const continues = depth < this.maxBounces + ALPHA_LEVELS;
    for (let point = 0; point < batch.count; point++) {
      const packet = batch.packetOf(point);
      const lane = point & 3;
      const path = this.levels[depth].paths[intX(keys[point])];
      if (continues && hasAlpha) {
        const alpha = passThrough(path, packet, lane, this.straight);
        this.trace(path, this.straight, path.importance * (1 - alpha), path.bouncesLeft, this.levels[depth + 1]);
        path.weight = times(path.weight, alpha);
        path.importance *= alpha;
      }
      const canBounce = continues && path.bouncesLeft > 0;
      if (hasLobes && lane === 0) setLobes(material, packet);
      if (hasLobes && canBounce) this.reflect(path, material, packet, lane, depth + 1);
      this.collect(path.root, times(path.weight, surfaceWeight), packet.I.lane(lane));
      if (material.spawnsRays) {
        if (canBounce) this.refract(path, material, packet, lane, depth + 1);
        // With no bounces left, glass shows the environment straight behind it, so that it is not black.
        else if (material.reflection === Reflection.Pbr) this.addUnrefracted(path, material, packet, lane);
      }
      // Levels are shaded only between packets, since that overwrites the lobes.
      if (continues && lane === 3 && this.levels[depth + 1].count > FULL_LEVEL) this.shadeLevel(depth + 1);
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

  /** Follows the lobes of one point of a `pbr` surface. */
  private reflect(path: Path, material: Material, packet: Packet, lane: i32, depth: i32): void {
    // A batch that cannot be seen at all was not shaded.
    if (material.isTransparent && packet.alphaLanes[lane] === 0) return;
    this.followLobe(baseLobe, path, material, packet, lane, depth);
    if (hasClearcoat(material)) this.followLobe(coatLobe, path, material, packet, lane, depth);
  }

  /** Casts rays in a lobe, and takes out of the point's I the environment that their hits hide. */
  private followLobe(lobe: Lobe, path: Path, material: Material, packet: Packet, lane: i32, depth: i32): void {
    const branch = this.reflected;
    branch.weight = lobe.weight.lane(lane);
    const importance = path.importance * min<f32>(1, maxWeight(branch));
    if (!(importance >= MIN_LOBE_IMPORTANCE * f32(depth))) return;
    const width = min<f32>(1, sqrt(laneOf(lobe.alphaT, lane)) / WIDE_LOBE_ROUGHNESS);
    // A faint lobe gets more than its share, since what it reflects is often much brighter than the surface.
    const wanted = (sqrt(importance * path.importance) * width * LOBE_RAYS_PER_PIXEL) / this.levels[0].paths[0].samples;
    const rays = min(MAX_LOBE_RAYS, max(1, i32(nearest(wanted))));

    const isBack = packet.isBackAt(lane);
    interactionAt(packet, lane, interaction);
    branch.O = interaction.offsetRayOrigin(isBack);
    branch.weight = times(branch.weight, 1 / f32(rays));
    branch.isInSolid = isBack && material.transmission > 0;
    branch.copyMedia(path);
    const level = this.levels[depth];
    const samples = path.samples * f32(rays);
    const turn: f32 = 3 * path.shift + f32(depth) * Mathf.SQRT2;
    let hidden: f32 = 0;
    let total: f32 = 0;
    for (let first = 0; first < rays; first += 4) {
      const points = madd(LANE_INDICES, splat(path.samples), splat(path.sample + f32(first) * path.samples));
      lobe.sample(packet, lane, points, samples, path.shift, turn, directions);
      const shares = rays > 1 ? lobe.shares(lane, directions) : ONE;
      for (let i = 0; i < min(4, rays - first); i++) {
        branch.D = foldAbove(directions.lane(i), interaction.normalOn(isBack));
        total += laneOf(shares, i);
        const hit = this.findHit(path, branch, importance / f32(rays), bouncesOfBranch(path, importance), level);
        if (isNull(hit)) continue;
        hit.sample = laneOf(points, i);
        hit.samples = samples;
        hit.roughness = max(path.roughness, laneOf(lobe.roughness, lane));
        hidden += laneOf(shares, i);
      }
    }
    if (hidden === 0) return;
    lobe.lookUp(packet, lobe === baseLobe && material.isAnisotropic);
    // The studio may have dimmed I since the environment was added to it.
    const I = packet.I.lane(lane);
    packet.I.setLane(lane, sub(I, times(f32x4.pmin(I, lobe.environment.lane(lane)), hidden / total)));
  }

  /** Follows the mirrored and the refracted ray of one point: once for each colour, where these part. */
  private refract(path: Path, material: Material, packet: Packet, lane: i32, depth: i32): void {
    if (!material.disperses || path.channel !== ALL_CHANNELS) {
      scatter(path, material, packet, lane, this.reflected, this.refracted);
      this.fork(path, material, 1, depth);
      return;
    }
    for (path.channel = 0; path.channel < 3; path.channel++) {
      scatter(path, material, packet, lane, this.reflected, this.refracted);
      const isChannel = ieq(ILANE_INDICES, isplat(path.channel));
      this.reflected.weight = and(this.reflected.weight, isChannel);
      this.refracted.weight = and(this.refracted.weight, isChannel);
      this.fork(path, material, 1.0 / 3.0, depth);
    }
    path.channel = ALL_CHANNELS;
  }

  /** Traces `reflected` and `refracted`, which have this share of the parent's importance. */
  private fork(parent: Path, material: Material, share: f32, depth: i32): void {
    const level = this.levels[depth];
    const first = level.count;
    const reflectance = maxWeight(this.reflected);
    const transmittance = maxWeight(this.refracted);
    const gain = max<f32>(1, reflectance + transmittance);
    const importance = (share * parent.importance) / (gain * gain);
    const all = parent.bouncesLeft - 1;
    const ofWeaker =
      material.reflection === Reflection.Pbr
        ? bouncesOfBranch(parent, importance * min(reflectance, transmittance))
        : all;
    this.trace(parent, this.reflected, importance * reflectance, reflectance < transmittance ? ofWeaker : all, level);
    this.trace(parent, this.refracted, importance * transmittance, reflectance < transmittance ? all : ofWeaker, level);
    const isOverBudget = depth > MAX_FREE_FORK_DEPTH && parent.importance < this.minForkImportance;
    if (isOverBudget && level.count === first + 2 && forks(level.paths[first]) && forks(level.paths[first + 1])) {
      level.paths[first].merge(level.paths[--level.count]);
    }
  }

  /** Like `findHit`, but a ray that hits nothing adds the light from its direction. */
  private trace(parent: Path, branch: Branch, importance: f32, bouncesLeft: i32, level: Level): void {
    if (importance < MIN_IMPORTANCE || !isNull(this.findHit(parent, branch, importance, bouncesLeft, level))) return;
    const weight = absorb(mul(parent.weight, branch.weight), branch, branch.thickness);
    this.collect(parent.root, weight, this.missRadiance(branch.D));
  }

  /** If the branch hits something, adds a path to the level, and returns it. */
  private findHit(parent: Path, branch: Branch, importance: f32, bouncesLeft: i32, level: Level): Path {
    const ray = this.ray;
    ray.set(branch.O, branch.D, f32.MAX_VALUE);
    const triangle = intersect(ray, branch.isInSolid);
    if (triangle === NO_HIT) return none<Path>();
    const path = level.paths[level.count++];
    path.O = branch.O;
    path.D = branch.D;
    path.weight = absorb(mul(parent.weight, branch.weight), branch, ray.tMax * sqrt(dot(branch.D, branch.D)));
    path.isInSolid = branch.isInSolid;
    path.copyMedia(branch);
    path.importance = importance;
    path.triangle = triangle;
    path.root = parent.root;
    path.bouncesLeft = bouncesLeft;
    path.roughness = parent.roughness;
    path.sample = parent.sample;
    path.samples = parent.samples;
    path.shift = parent.shift;
    return path;
  }

  /** Shades and empties a level. */
  private shadeLevel(depth: i32): void {
    const level = this.levels[depth];
    if (level.count === 0) return;
    const sorter = level.sorter;
    if (depth > MAX_EXACT_DEPTH && this.maxBounces > MAX_EXACT_DEPTH) level.absorbWeakPaths(f32(depth) / PATH_BUDGET);
    level.sort();
    for (let group = 0; group < sorter.groupCount; group++) {
      for (let first = sorter.start(group), end = sorter.ends[group]; first < end; first += level.batch.count) {
        const keys = sorter.fragments.from(first);
        const count = this.maxBounces > MAX_EXACT_DEPTH ? level.wholeRoots(keys, end - first) : end - first;
        level.batch.begin(sorter.material(group), min(BATCH_SIZE, count));
        level.load(keys);
        this.shader.shadeSecondary(level.batch);
        this.accumulate(level.batch, keys, depth);
      }
    }
    level.count = 0;
  }
}

/** Whether it is a `pbr` surface that may be smooth enough, anywhere, for its reflections to be traced. */
function mayReflect(material: Material): bool {
  if (material.reflection !== Reflection.Pbr || material.isLineOrPoint) return false;
  if (material.hasTextures || hasClearcoat(material)) return true;
  const pbr = material.pbr;
  return anyTrue(tracedShare(splat(pbr.scalar(Parameter.Roughness)), splat(pbr.scalar(Parameter.Metallic))));
}

function setLobes(material: Material, packet: Packet): void {
  baseLobe.setBase(material, packet);
  if (hasClearcoat(material)) coatLobe.setCoat(packet);
}

/** @inline */
function bouncesOfBranch(parent: Path, importance: f32): i32 {
  return min(parent.bouncesLeft - 1, i32(importance * BOUNCES_PER_IMPORTANCE));
}

/** What is left of `weight` after a distance along a branch. @inline */
function absorb(weight: v128, branch: Branch, distance: f32): v128 {
  if (isNull(branch.medium) || !branch.medium.absorbs) return weight;
  return mul(weight, transmittance(branch.medium.pbr.absorption, distance));
}

/** @inline */
function maxWeight(branch: Branch): f32 {
  return reduceMax(withW(branch.weight, 0));
}

/** Whether the surface that a path has hit both reflects and refracts. */
function forks(path: Path): bool {
  return path.isAtTwoWayMirror || materials[world.materialOf(path.triangle)].hasVolume;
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
  for (let depth = 0; depth <= bounces + ALPHA_LEVELS; depth++)
    integrator.levels[depth].allocate(FULL_LEVEL + MAX_RAYS_PER_PACKET);
  return integrator;
}
