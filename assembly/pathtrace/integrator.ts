// A wavefront path tracer: Laine, Karras and Aila, "Megakernels Considered Harmful" (2013). A wave of paths takes each
// step together, so that hits can be sorted by material and shaded four at a time:
//
//   start ─▶ find hits ─┬─▶ misses: the environment, or the floor                   ─▶ add to pixels, in order
//               ▲       └─▶ hits, by material: emission, a light, the next ray ─┐
//               └───────────────────────────────────────────────────────────────┘
//
// A path depends only on its pixel and its sample's number, so any division of the work gives the same sums.
import { NO_HIT } from "../bvh/intersect";
import { escapedLight, prepareLights } from "../lights/lights";
import { create } from "../math/arena";
import { Floats, Records, records, Vectors, values } from "../math/arrays";
import { intX, withW, wOf } from "../math/lanes";
import { isNull } from "../math/none";
import { add, mul, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { dot } from "../math/vector";
import { frustumMayHit } from "../raytrace/frustum";
import { Reflection } from "../scene/material";
import { renderOptions } from "../scene/options";
import { View } from "../scene/view";
import { BATCH_SIZE, Batch, createBatch } from "../shade/batch";
import { createMaterialSorter, MaterialSorter } from "../shade/material-sorter";
import { powerHeuristic } from "../shade/pbr/directions";
import { transmittance } from "../shade/pbr/volume";
import { createFloor, Floor } from "./floor";
import { Path, Quad } from "./path";
import { PathPixel } from "./pixel";
import { collectEmission, recordUnlitGuides, scatterPaths } from "./scatter";
import { prepareSobol, SobolPoint, seedPath } from "./sobol";
import { describeSurfaces } from "./surface";
import { findHit } from "./visibility";

/** Enough to fill batches after a few bounces, and few enough to stay in the processor's second cache. */
const WAVE_SIZE = 1024;
/** Empty space is skipped in cells of a grid with one sample, which are this many pixels wide. */
const CELL_WIDTH = 4;
/** Many samples average a texture by themselves, so its filter narrows, down to this part of a pixel. */
const MIN_FOOTPRINT: f32 = 0.25;

const quad = changetype<Quad>(memory.data(offsetof<Quad>(), 16));
const u = changetype<SobolPoint>(memory.data(offsetof<SobolPoint>(), 16));
const O = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const D = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const sky = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const seesFloor = changetype<Floats>(memory.data(16, 16));
const reaches = changetype<Floats>(memory.data(16, 16));

@unmanaged
export class PathIntegrator {
  view: View;
  /** The same view with smaller pixels, for filtering textures. */
  footprint: View;
  samples: i32;
  /** May be none. */
  floor: Floor;
  paths: Records<Path>;
  pathCount: i32;
  /** Keys: a path's index in the first lane, and its triangle in the last. */
  live: Vectors;
  hits: Vectors;
  misses: Vectors;
  liveCount: i32;
  sorter: MaterialSorter;
  batch: Batch;

  /** Adds samples to the records of a run of pixels. `pixels` starts at `firstPixel`. */
  trace(pixels: Records<PathPixel>, firstPixel: i32, pixelCount: i32, firstSample: i32, sampleCount: i32): void {
    const width = this.view.grid.width;
    let mayHit: bool = false;
    for (let pixel = 0; pixel < pixelCount; pixel++) {
      const x = (firstPixel + pixel) % width;
      const y = (firstPixel + pixel) / width;
      if (pixel === 0 || x % CELL_WIDTH === 0) mayHit = frustumMayHit(this.view, x / CELL_WIDTH, y, 1, 1);
      if (!mayHit && isNull(this.floor)) continue;
      for (let sample = firstSample; sample < firstSample + sampleCount; sample++) {
        const path = this.paths[this.pathCount++];
        seedPath(path, x, y, sample, this.samples);
        path.pixel = pixel;
        // Until the path starts, O is its pixel's corner, and t says whether there is anything to hit.
        path.O = f32x4(f32(x), f32(y), 0, 0);
        path.t = f32(mayHit);
        if (this.pathCount === WAVE_SIZE) this.runWave(pixels);
      }
    }
    this.runWave(pixels);
  }

  private runWave(pixels: Records<PathPixel>): void {
    this.startPaths();
    for (let bounce = 0; this.liveCount > 0; bounce++) this.step(bounce);
    for (let i = 0; i < this.pathCount; i++) pixels[this.paths[i].pixel].add(this.paths[i]);
    this.pathCount = 0;
  }

  private startPaths(): void {
    const view = this.view;
    const count = this.pathCount;
    for (let i = 0; i < count; i++) this.live[i] = i32x4(i, 0, 0, 0);
    this.liveCount = count;
    for (let first = 0; first < count; first += 4) {
      quad.load(this.paths, this.live, first, count);
      u.draw(quad, 0);
      O.gather(quad.a.O, quad.b.O, quad.c.O, quad.d.O);
      view.generateRays(add(O.x, u.x), add(O.y, u.y), O, D);
      const length = f32x4.sqrt(D.dot(D));
      reaches.store4(0, times(length, f32(view.depthRange)));
      D.setNormalized(D.x, D.y, D.z);
      seesFloor.store4(0, isNull(this.floor) ? ZERO : this.floor.coverage(view, D));
      for (let lane = 0; lane < quad.count; lane++) {
        const path = quad.at(lane);
        path.start(O.lane(lane), D.lane(lane));
        path.extras = withW(ZERO, seesFloor[lane]);
        path.t *= reaches[lane];
        path.uAlpha = u.zLanes[lane];
        path.keptChannel = i32(f32(3) * u.wLanes[lane]);
      }
    }
  }

  /** Takes each live path to its next vertex. */
  private step(bounce: i32): void {
    let hitCount = 0;
    let missCount = 0;
    for (let i = 0; i < this.liveCount; i++) {
      const path = this.paths[intX(this.live[i])];
      const triangle = path.t > 0 ? findHit(path) : NO_HIT;
      if (!isNull(path.medium) && path.medium.absorbs) {
        const distance = triangle === NO_HIT ? path.thickness : path.t;
        path.weight = mul(path.weight, transmittance(path.medium.pbr.absorption, distance));
      }
      if (triangle !== NO_HIT) this.hits[hitCount++] = i32x4.replace_lane(this.live[i], 3, triangle);
      else if (bounce > 0 || wOf(path.extras) > 0) this.misses[missCount++] = this.live[i];
    }
    for (let first = 0; first < missCount; first += 4) {
      quad.load(this.paths, this.misses, first, missCount);
      if (bounce > 0) collectSky();
      else this.floor.catchShadow(quad);
    }

    this.liveCount = 0;
    const sorter = this.sorter;
    sorter.sort(this.hits, hitCount);
    for (let group = 0; group < sorter.groupCount; group++) {
      for (let first = sorter.start(group), end = sorter.ends[group]; first < end; first += BATCH_SIZE) {
        this.batch.begin(sorter.material(group), min(BATCH_SIZE, end - first));
        this.shade(this.batch, sorter.fragments.from(first), bounce);
      }
    }
  }

  private shade(batch: Batch, keys: Vectors, bounce: i32): void {
    const isUnlit = batch.material.reflection === Reflection.Unlit;
    describeSurfaces(batch, this.paths, keys, this.footprint);
    for (let first = 0, packet = batch.first; first < batch.count; first += 4, packet = packet.next) {
      quad.load(this.paths, keys, first, batch.count);
      if (bounce === 0) this.recordCoverage(isUnlit);
      collectEmission(packet, quad);
      if (isUnlit) recordUnlitGuides(packet, quad);
      // The ray after the last bounce is only the other half of that vertex's direct light.
      const isSpent = bounce > renderOptions.bounces;
      if (isSpent && batch.material.transmission > 0) releaseFromGlass();
      if (isUnlit || isSpent) continue;
      for (let lanes = scatterPaths(batch.material, packet, quad, bounce); lanes !== 0; lanes &= lanes - 1)
        this.live[this.liveCount++] = keys[first + ctz(lanes)];
    }
  }

  @inline private recordCoverage(isUnlit: bool): void {
    for (let lane = 0; lane < quad.count; lane++) {
      const path = quad.at(lane);
      path.alpha = 1;
      path.depth = f32(this.view.near) + path.t * dot(path.D, this.view.forward);
      path.extras = f32x4(0, 0, f32(isUnlit), 0);
    }
  }
}

/** Adds the light from afar to the paths of `quad`, less the share that sampling the lights has already found. */
function collectSky(): void {
  quad.gatherVertices(O);
  D.gather(quad.a.D, quad.b.D, quad.c.D, quad.d.D);
  const weight = powerHeuristic(quad.pdfs, escapedLight(O, D, sky));
  sky.setScaled(sky.x, sky.y, sky.z, weight);
  for (let lane = 0; lane < quad.count; lane++) quad.at(lane).collect(sky.lane(lane));
}

/**
 * The wall of a vase can reflect a ray inside it for dozens of bounces. Where the camera looks into such glass and the
 * bounces run out, it sees the environment ahead, as in the ray tracer, and not black.
 */
function releaseFromGlass(): void {
  quad.gatherVertices(O);
  D.gather(quad.a.D, quad.b.D, quad.c.D, quad.d.D);
  escapedLight(O, D, sky);
  for (let lane = 0; lane < quad.count; lane++) {
    const path = quad.at(lane);
    if (path.isSharp && path.isInSolid) path.collect(sky.lane(lane));
  }
}

export function createPathIntegrator(view: View, samples: i32, hasFloor: bool, floorHeight: f32): PathIntegrator {
  assert(view.grid.samplesPerPixel === 1, "the path tracer places its own samples");
  prepareSobol();
  prepareLights();
  const integrator = create<PathIntegrator>();
  integrator.view = view;
  integrator.footprint = withScaledPixels(view, max<f32>(MIN_FOOTPRINT, 1 / sqrt(f32(samples))));
  integrator.samples = samples;
  if (hasFloor) integrator.floor = createFloor(floorHeight);
  integrator.paths = records<Path>(WAVE_SIZE);
  integrator.live = values<v128>(WAVE_SIZE);
  integrator.hits = values<v128>(WAVE_SIZE);
  integrator.misses = values<v128>(WAVE_SIZE);
  integrator.sorter = createMaterialSorter(WAVE_SIZE);
  integrator.batch = createBatch();
  return integrator;
}

function withScaledPixels(view: View, scale: f32): View {
  const scaled = create<View>();
  memory.copy(changetype<usize>(scaled), changetype<usize>(view), offsetof<View>());
  scaled.originPerX = times(view.originPerX, scale);
  scaled.originPerY = times(view.originPerY, scale);
  scaled.directionPerX = times(view.directionPerX, scale);
  scaled.directionPerY = times(view.directionPerY, scale);
  return scaled;
}
