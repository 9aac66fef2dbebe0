// Shades the fragments of a region onto the film.

import { Compositor, createCompositor } from "../film/compositor";
import { clampRadiance, Film } from "../film/film";
import { createFragments, Fragments } from "../film/fragments";
import { toneMap } from "../film/tone-map";
import { create } from "../math/arena";
import { lanesOf, Vectors } from "../math/arrays";
import { wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { isNull } from "../math/none";
import { div, max, mix, ONE, saturate, splat, sub, times, ZERO } from "../math/simd";
import { WhittedIntegrator } from "../raytrace/whitted";
import { AlphaMode, Material, Reflection } from "../scene/material";
import { renderOptions } from "../scene/options";
import { View } from "../scene/view";
import { BATCH_SIZE, Batch, createBatch, Packet } from "../shade/batch";
import { createMaterialSorter, MaterialSorter } from "../shade/material-sorter";
import { Shader } from "../shade/shader";

@unmanaged
export class ShadingPass {
  view: View;
  film: Film;
  shader: Shader;
  fragments: Fragments;
  grouping: MaterialSorter;
  batch: Batch;
  /** None, unless some surface lets light through. */
  compositor: Compositor;
  /** Only the ray tracer has them. */
  bounces: WhittedIntegrator;

  run(): void {
    const samples = this.film.samples;
    if (isNull(samples.layers) || samples.layers.maxCount === 0) {
      this.fragments.gather(samples);
      this.paintFragments(false);
      return;
    }
    this.compositor.begin();
    for (let layer = 0; layer <= samples.layers.maxCount; layer++) {
      this.compositor.gather(layer);
      this.paintFragments(true);
    }
    this.compositor.end();
  }

  private paintFragments(isLayered: bool): void {
    const grouping = this.grouping;
    grouping.sort(this.fragments.items, this.fragments.count);
    for (let group = 0; group < grouping.groupCount; group++) {
      for (let first = grouping.start(group), end = grouping.ends[group]; first < end; first += BATCH_SIZE) {
        this.load(grouping.material(group), grouping.fragments.from(first), min(BATCH_SIZE, end - first));
        this.shader.shade(this.batch);
        if (!isNull(this.bounces)) this.bounces.add(this.batch);
        if (renderOptions.adjustsTone) this.tone();
        if (isLayered) this.blend();
        else this.expose();
      }
    }
  }

  private load(material: Material, fragments: Vectors, count: i32): void {
    this.batch.begin(material, count);
    for (let first = 0, last = count - 1, packet = this.batch.first; first <= last; first += 4, packet = packet.next) {
      const a = fragments[first];
      let b = fragments[first + 1];
      let c = fragments[first + 2];
      let d = fragments[first + 3];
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

  private tone(): void {
    const material = this.batch.material;
    if (material.reflection === Reflection.Unlit && !renderOptions.toneMapsUnlit) return;
    for (let packet = this.batch.first; packet !== this.batch.end; packet = packet.next) {
      const I = packet.I;
      if (material.isBlendedGlass) {
        // Glass sends little light because it covers little, which the curve must not take for darkness.
        const covered = max(splat(1e-3), sub(ONE, packet.transmittance.maxComponent));
        I.setScaled(I.x, I.y, I.z, div(ONE, covered));
        toneMap(I);
        I.setScaled(I.x, I.y, I.z, covered);
      } else {
        toneMap(I);
      }
    }
  }

  private expose(): void {
    for (let packet = this.batch.first; packet !== this.batch.end; packet = packet.next)
      this.film.addRadiance(packet.target, packet.I, packet.weight);
  }

  private blend(): void {
    const isOpaque = this.batch.material.alphaMode === AlphaMode.Opaque;
    for (let point = 0; point < this.batch.count; point++) {
      const packet = this.batch.packetOf(point);
      const lane = point & 3;
      const alpha: f32 = isOpaque ? 1 : packet.alphaLanes[lane];
      const tag = lanesOf<Packet, i32>(packet, offsetof<Packet>("weight"))[lane];
      const pixel = lanesOf<Packet, i32>(packet, offsetof<Packet>("target"))[lane];
      const passes = mix(
        ONE,
        this.batch.material.isBlendedGlass ? saturate(packet.transmittance.lane(lane)) : ZERO,
        splat(alpha),
      );
      this.compositor.blend(tag, pixel, times(clampRadiance(packet.I.lane(lane)), alpha), passes);
    }
  }
}

export function createShadingPass(view: View, film: Film, shader: Shader): ShadingPass {
  const painter = create<ShadingPass>();
  painter.view = view;
  painter.film = film;
  painter.shader = shader;
  painter.fragments = createFragments(film.samples);
  painter.grouping = createMaterialSorter(4 * film.samples.stride * film.samples.maxRows);
  painter.batch = createBatch();
  if (!isNull(film.samples.layers)) painter.compositor = createCompositor(film, painter.fragments);
  return painter;
}
