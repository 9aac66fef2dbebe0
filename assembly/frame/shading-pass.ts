// Deferred shading of one region: list its fragments, sort them by material, shade them in batches, and add them to
// the film. Only what is visible is shaded. With transparent surfaces this runs once for each layer, from front to back,
// and last for the opaque surfaces; the results then go through the compositor.

import { Backdrop } from "../film/backdrop";
import { Compositor, createCompositor } from "../film/compositor";
import { clampRadiance, Film } from "../film/film";
import { createFragments, Fragments, RUN_LENGTH } from "../film/fragments";
import { createMerger } from "../film/merging";
import { create } from "../math/arena";
import { lanesOf, Vectors } from "../math/arrays";
import { intX, splatW, splatX, splatY, splatZ, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { isNull } from "../math/none";
import { add, floorToInt, LANE_INDICES, splat, times } from "../math/simd";
import { WhittedIntegrator } from "../raytrace/whitted";
import { filtering } from "../scene/filtering";
import { AlphaMode, Material } from "../scene/material";
import { renderOptions, Shading } from "../scene/options";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { BATCH_SIZE, Batch, createBatch, Packet } from "../shade/batch";
import { createMaterialSorter, MaterialSorter } from "../shade/material-sorter";
import { interpolateRuns } from "../shade/runs";
import { Shader } from "../shade/shader";
import { createGlass, Glass } from "./glass";
import { toneMapBatch } from "./tone-map-batch";

/** In its triangle's widths: how far past that a merged fragment's attributes are extrapolated. */
const MERGED_REACH: f32 = 1;

@unmanaged
export class ShadingPass {
  view: View;
  film: Film;
  shader: Shader;
  fragments: Fragments;
  sorter: MaterialSorter;
  batch: Batch;
  /** Runs have their own, as `Packet.isRun` says. */
  runBatch: Batch;
  /** Whether a run is four whole pixels, which need not pass through the film's sums. */
  writesRuns: bool;
  /** Null unless the scene has transparent surfaces. */
  compositor: Compositor;
  glass: Glass;
  /** Reflected and refracted rays. Null in the raster engines. */
  whitted: WhittedIntegrator;

  /** Lets the nearest refracting glass at each sample show a backdrop. */
  refract(backdrop: Backdrop): void {
    this.glass.backdrop = backdrop;
    this.compositor.splitAtGlass(false);
  }

  run(): void {
    const samples = this.film.samples;
    if (!isNull(samples.layers) && samples.layers.maxCount > 0 && this.compositor.begin()) {
      for (let layer = 0; layer <= samples.layers.maxCount; layer++) {
        this.compositor.gather(layer);
        this.shadeFragments(true);
        if (world.hasSplats) this.compositor.keepOpaqueDepths(layer);
      }
      this.compositor.end();
    }
    this.fragments.gather(samples);
    this.shadeFragments(false);
    this.shadeRuns();
  }

  private shadeRuns(): void {
    const sorter = this.sorter;
    const runsPerBatch = BATCH_SIZE / RUN_LENGTH;
    sorter.sort(this.fragments.runs, this.fragments.runCount);
    for (let group = 0; group < sorter.groupCount; group++) {
      for (let first = sorter.start(group), end = sorter.ends[group]; first < end; first += runsPerBatch) {
        const runs = sorter.fragments.from(first);
        const batch = this.loadRuns(sorter.material(group), runs, min(runsPerBatch, end - first));
        this.shader.shade(batch);
        if (renderOptions.adjustsTone) toneMapBatch(batch);
        if (this.writesRuns) this.writeRuns(batch);
        else this.addToFilm(batch);
      }
    }
  }

  /** Makes a packet of each run. */
  private loadRuns(material: Material, runs: Vectors, count: i32): Batch {
    const usesPlanes = renderOptions.shading === Shading.Phong && !material.isLineOrPoint;
    const batch = usesPlanes ? this.runBatch : this.batch;
    const toCells = times(LANE_INDICES, this.view.grid.cellWidth);
    batch.begin(material, RUN_LENGTH * count);
    for (let packet = batch.first; packet !== batch.end; packet = packet.next, runs = runs.from(1)) {
      const run = runs[0];
      packet.x = add(splatX(run), toCells);
      packet.y = splatY(run);
      packet.weight = splatZ(run);
      packet.triangles = splatW(run);
    }
    for (let packet = batch.first; packet !== batch.end && !this.writesRuns; packet = packet.next)
      packet.target = this.film.pixelsAt(packet.x, packet.y);
    for (let packet = batch.first; packet !== batch.end && !usesPlanes; packet = packet.next)
      this.view.generateRays(packet.x, packet.y, packet.O, packet.D);
    if (usesPlanes) interpolateRuns(batch, this.view);
    return batch;
  }

  private writeRuns(batch: Batch): void {
    const film = this.film;
    const left = film.samples.left;
    const top = film.samples.top;
    for (let packet = batch.first; packet !== batch.end; packet = packet.next)
      film.writeRun(intX(floorToInt(packet.x)) - left, intX(floorToInt(packet.y)) - top, packet.I);
    film.hasContent = true;
  }

  private shadeFragments(isTransparent: bool): void {
    const sorter = this.sorter;
    sorter.sort(this.fragments.items, this.fragments.count);
    for (let group = 0; group < sorter.groupCount; group++) {
      for (let first = sorter.start(group), end = sorter.ends[group]; first < end; first += BATCH_SIZE) {
        this.loadBatch(sorter.material(group), sorter.fragments.from(first), min(BATCH_SIZE, end - first));
        this.shader.shade(this.batch);
        if (!isNull(this.whitted)) this.whitted.add(this.batch);
        if (this.batch.material.isBlendedGlass) this.glass.transmit(this.batch);
        if (renderOptions.adjustsTone) toneMapBatch(this.batch);
        if (isTransparent) this.compositeBatch();
        else this.addToFilm(this.batch);
      }
    }
  }

  /** Transposes fragments into packets of four, and finds their camera rays. */
  private loadBatch(material: Material, fragments: Vectors, count: i32): void {
    this.batch.begin(material, count);
    for (let first = 0, last = count - 1, packet = this.batch.first; first <= last; first += 4, packet = packet.next) {
      const a = fragments[first];
      let b = fragments[first + 1];
      let c = fragments[first + 2];
      let d = fragments[first + 3];
      // Pad the last packet with copies of its first fragment, at zero weight.
      if (first + 3 > last) {
        d = f32x4.replace_lane(a, 2, 0);
        if (first + 2 > last) c = d;
        if (first + 1 > last) b = d;
      }
      const x = xsOf(a, b, c, d);
      const y = ysOf(a, b, c, d);
      packet.weight = zsOf(a, b, c, d);
      packet.triangles = wsOf(a, b, c, d);
      packet.x = x;
      packet.y = y;
      packet.target = this.film.pixelsAt(x, y);
      this.view.generateRays(x, y, packet.O, packet.D);
    }
  }

  private addToFilm(batch: Batch): void {
    for (let packet = batch.first; packet !== batch.end; packet = packet.next)
      this.film.addRadiance(packet.target, packet.I, packet.weight);
  }

  private compositeBatch(): void {
    const isOpaque = this.batch.material.alphaMode === AlphaMode.Opaque;
    for (let point = 0; point < this.batch.count; point++) {
      const packet = this.batch.packetOf(point);
      const lane = point & 3;
      const alpha: f32 = isOpaque ? 1 : packet.alphaLanes[lane];
      const tag = lanesOf<Packet, i32>(packet, offsetof<Packet>("weight"))[lane];
      const pixel = lanesOf<Packet, i32>(packet, offsetof<Packet>("target"))[lane];
      const light = clampRadiance(packet.I.lane(lane));
      if (this.batch.material.isBlendedGlass) {
        const withBackdrop = times(add(light, this.glass.refracted[point]), alpha);
        this.compositor.blendGlass(tag, pixel, withBackdrop, 1 - alpha, times(this.glass.remaining[point], alpha));
      } else {
        this.compositor.blend(tag, pixel, times(light, alpha), splat(1 - alpha));
      }
    }
  }
}

export function createShadingPass(view: View, film: Film, shader: Shader): ShadingPass {
  const pass = create<ShadingPass>();
  pass.view = view;
  pass.film = film;
  pass.shader = shader;
  pass.fragments = createFragments(film.samples);
  pass.sorter = createMaterialSorter(4 * film.samples.stride * film.samples.maxRows);
  pass.batch = createBatch();
  pass.runBatch = createBatch();
  pass.writesRuns = view.grid.samplesPerPixel === 4;
  if (filtering.mergesFragments && renderOptions.shading === Shading.Phong && !pass.fragments.perSample) {
    pass.fragments.merger = createMerger(view);
    for (let i = 0; i < BATCH_SIZE; i += 4) pass.batch.packetOf(i).reach = splat(MERGED_REACH);
  }
  if (isNull(film.samples.layers)) return pass;
  pass.compositor = createCompositor(film, pass.fragments);
  pass.glass = createGlass(view);
  return pass;
}
