// Shades the fragments of a region onto the film.
import { Film } from "../film/film";
import { createFragments, Fragments } from "../film/fragments";
import { create } from "../math/arena";
import { Vectors } from "../math/arrays";
import { wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { and, iabove, isplat } from "../math/simd";
import { Bounces } from "../raytrace/bounces";
import { Material } from "../scene/material";
import { View } from "../scene/view";
import { BATCH_SIZE, Batch, createBatch } from "../shade/batch";
import { createGrouping, Grouping } from "../shade/grouping";
import { Shader } from "../shade/shader";

@unmanaged
export class Painter {
  view: View;
  film: Film;
  shader: Shader;
  fragments: Fragments;
  grouping: Grouping;
  batch: Batch;
  /** Only the ray tracer has them. */
  bounces: Bounces;

  paint(): void {
    const grouping = this.grouping;
    this.fragments.gather(this.film.samples);
    grouping.sort(this.fragments.items, this.fragments.count);
    for (let group = 0; group < grouping.count; group++) {
      for (let first = grouping.start(group), end = grouping.ends[group]; first < end; first += BATCH_SIZE) {
        this.load(grouping.material(group), grouping.points.from(first), min(BATCH_SIZE, end - first));
        this.shader.shade(this.batch);
        if (changetype<usize>(this.bounces) !== 0) this.bounces.add(this.batch);
        this.expose();
      }
    }
  }

  private load(material: Material, fragments: Vectors, count: i32): void {
    this.batch.begin(material, count);
    for (let first = 0, last = count - 1, packet = this.batch.first; first <= last; first += 4, packet = packet.next) {
      const a = fragments[first];
      const b = fragments[min(first + 1, last)];
      const c = fragments[min(first + 2, last)];
      const d = fragments[min(first + 3, last)];
      const x = xsOf(a, b, c, d);
      const y = ysOf(a, b, c, d);
      packet.weight = and(zsOf(a, b, c, d), iabove(isplat(count - first), i32x4(0, 1, 2, 3)));
      packet.triangles = wsOf(a, b, c, d);
      packet.x = x;
      packet.y = y;
      packet.target = this.film.pixelsAt(x, y);
      this.view.rays(x, y, packet.O, packet.D);
    }
  }

  private expose(): void {
    for (let packet = this.batch.first; packet !== this.batch.end; packet = packet.next) {
      this.film.expose(packet.target, packet.I, packet.weight);
    }
  }
}

export function createPainter(view: View, film: Film, shader: Shader): Painter {
  const painter = create<Painter>();
  painter.view = view;
  painter.film = film;
  painter.shader = shader;
  painter.fragments = createFragments(film.samples);
  painter.grouping = createGrouping(4 * film.samples.stride * film.samples.maxRows);
  painter.batch = createBatch();
  return painter;
}
