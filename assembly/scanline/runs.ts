// Shades runs of pixels that one polygon wholly covers, by increments. Pixels that polygons share are left to the
// frame, which shades them as in every engine.

import { NO_TRIANGLE } from "../film/cell";
import { Film } from "../film/film";
import { create } from "../math/arena";
import { intX, splatW, splatX, splatY, splatZ } from "../math/lanes";
import { isNull } from "../math/none";
import { maxInt } from "../math/scalar";
import {
  add,
  and,
  div,
  gt,
  ILANE_INDICES,
  iadd,
  ieq,
  igt,
  imin,
  isplat,
  LANE_INDICES,
  madd,
  max,
  mul,
  ONE,
  splat,
  times,
  toFloat,
  ZERO,
} from "../math/simd";
import { TaylorSeries } from "../math/taylor";
import { Vec3 } from "../math/vec3";
import { SUBPIXELS } from "../scene/grid";
import { lights } from "../scene/light";
import { materials } from "../scene/material";
import { renderOptions, Shading } from "../scene/options";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { BATCH_SIZE, Batch, createBatch } from "../shade/batch";
import { constantIntensity } from "../shade/fast-phong";
import { evaluateIndirect, illuminate } from "../shade/illuminate";
import { Shader } from "../shade/shader";
import { TriangleSeries } from "../shade/triangle-series";
import { ActivePolygon, ActivePolygons } from "./active-polygons";
import { Attribute } from "./edge";

const MIN_RUN_POINTS = 3;

/** A quadratic along a run, four points at a time, by forward differences. */
@unmanaged
class Differences {
  value: v128;
  first: v128;
  second: v128;

  /** From one lane of a series, at (x, y) with `step` from packet to packet. */
  start(series: TaylorSeries, lane: i32, x: v128, y: f32, step: f32): void {
    const term = changetype<TaylorSeries>(changetype<usize>(series) + 4 * usize(lane));
    const a = splatX(term.xx);
    const b = madd(splatX(term.xy), splat(y), splatX(term.x));
    const c = madd(madd(splatX(term.yy), splat(y), splatX(term.y)), splat(y), splatX(term.c));
    this.value = madd(madd(a, x, b), x, c);
    this.first = times(madd(a, add(add(x, x), splat(step)), b), step);
    this.second = times(a, 2 * step * step);
  }

  @inline take(): v128 {
    const value = this.value;
    this.value = add(value, this.first);
    this.first = add(this.first, this.second);
    return value;
  }
}

const NoLs = changetype<Differences>(memory.data(offsetof<Differences>(), 16));
const Ss = changetype<Differences>(memory.data(offsetof<Differences>(), 16));

@unmanaged
export class Runs {
  view: View;
  film: Film;
  shader: Shader;
  shapes: ActivePolygons;
  batch: Batch;
  /** A point is a cell, or with one sample a pixel. These are in pixels. */
  pitch: f32;
  x: f32;
  y: f32;
  /** Where the active edges are. */
  lineY: f32;

  /** Shades the runs in a row of cells, whose last scan line is current, and takes them out of the row. */
  paintRow(row: i32, lineY: i32): void {
    const samples = this.film.samples;
    const pointsPerCell = samples.grid.samplesPerPixel === 1 ? 4 : 1;
    this.y = (f32(samples.firstRow + row) + 0.5) * this.pitch;
    this.lineY = f32(lineY) / SUBPIXELS;
    for (let column = 0; column < samples.columns; ) {
      const first = column;
      const triangle = intX(samples.cell(column, row).triangles);
      while (column < samples.columns && i32x4.all_true(ieq(samples.cell(column, row).triangles, isplat(triangle))))
        column++;
      const end = column;
      column = maxInt(column, first + 1);
      if (triangle === NO_TRIANGLE || (end - first) * pointsPerCell < MIN_RUN_POINTS) continue;
      const shape = this.shapes.shapeOf[triangle];
      if (isNull(shape.slopes)) continue;

      for (let point = first * pointsPerCell; point < end * pointsPerCell; point += BATCH_SIZE) {
        this.x = (f32(point) + 0.5) * this.pitch;
        this.batch.begin(materials[world.materialOf(triangle)], min(BATCH_SIZE, end * pointsPerCell - point));
        this.shade(shape);
        this.expose();
      }
      for (let i = first; i < end; i++) samples.cell(i, row).triangles = isplat(NO_TRIANGLE);
    }
  }

  private shade(shape: ActivePolygon): void {
    const batch = this.batch;
    if (renderOptions.lightsPerFaceOrVertex) {
      this.interpolate(shape, Attribute.Color, batch.first.I);
      return;
    }
    if (world.colors.exists) this.interpolate(shape, Attribute.Color, batch.first.color);
    else
      for (let packet = batch.first; packet !== batch.end; packet = packet.next)
        packet.color.splat(batch.material.color);

    if (renderOptions.shading === Shading.FastPhong && this.shader.fastPhong.supports(batch.material)) {
      const expansion = this.shader.fastPhong.seriesOf(shape.triangle, batch.material);
      if (expansion.isUsable) {
        evaluateIndirect(batch);
        for (let i = 0; i < lights.length; i++) this.addExpandedLight(expansion, i);
        return;
      }
    }
    this.interpolate(shape, Attribute.Normal, batch.first.N);
    this.interpolate(shape, Attribute.Position, batch.first.P);
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
      packet.N.setNormalized(packet.N.x, packet.N.y, packet.N.z);
      this.view.towardEye(packet.P, packet.V);
    }
    illuminate(batch, false);
  }

  /** Carries an attribute from the nearest edge along the run, into the field that is `out` in the first packet. */
  private interpolate(shape: ActivePolygon, attribute: Attribute, out: Vec3): void {
    let edge = shape.activeEdges;
    for (let other = edge.next; !isNull(other); other = other.next) {
      if (abs(f32(other.x) - this.x * SUBPIXELS) < abs(f32(edge.x) - this.x * SUBPIXELS)) edge = other;
    }
    const perX = shape.slopes.of(attribute).value;
    const perY = shape.slopes.of(attribute).step;
    const toRun = madd(perX, splat(this.x - f32(edge.x) / SUBPIXELS), times(perY, this.y - this.lineY));
    const start = add(edge.interpolants.of(attribute).value, toRun);
    const offsets = times(LANE_INDICES, this.pitch);
    const step = times(perX, 4 * this.pitch);
    let x = madd(splatX(perX), offsets, splatX(start));
    let y = madd(splatY(perX), offsets, splatY(start));
    let z = madd(splatZ(perX), offsets, splatZ(start));
    let perW = madd(splatW(perX), offsets, splatW(start));

    const field = changetype<usize>(out) - changetype<usize>(this.batch.first);
    for (let packet = this.batch.first; packet !== this.batch.end; packet = packet.next) {
      changetype<Vec3>(changetype<usize>(packet) + field).setScaled(x, y, z, div(ONE, perW));
      x = add(x, splatX(step));
      y = add(y, splatY(step));
      z = add(z, splatZ(step));
      perW = add(perW, splatW(step));
    }
  }

  /** Fast Phong: two additions for each of N·L and S, and the power from a table. */
  private addExpandedLight(expansion: TriangleSeries, index: i32): void {
    const batch = this.batch;
    const powers = this.shader.fastPhong.powerTable(expansion.triangle, batch.material);
    const I = constantIntensity(lights[index]);
    const specular = mul(I, batch.material.specular);
    const x = madd(LANE_INDICES, splat(this.pitch), splat(this.x - expansion.x));
    NoLs.start(expansion.NoL(index >> 2), index & 3, x, this.y - expansion.y, 4 * this.pitch);
    Ss.start(expansion.S(index >> 2), index & 3, x, this.y - expansion.y, 4 * this.pitch);

    for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
      const NoL = max(ZERO, NoLs.take());
      const highlight = and(powers.at(Ss.take()), gt(NoL, ZERO));
      packet.I.add(
        madd(mul(packet.color.x, splatX(I)), NoL, mul(splatX(specular), highlight)),
        madd(mul(packet.color.y, splatY(I)), NoL, mul(splatY(specular), highlight)),
        madd(mul(packet.color.z, splatZ(I)), NoL, mul(splatZ(specular), highlight)),
      );
    }
  }

  private expose(): void {
    const weight = splat(this.pitch * this.pitch);
    const count = isplat(this.batch.count);
    const last = isplat(this.batch.count - 1);
    let points = ILANE_INDICES;
    for (let packet = this.batch.first; packet !== this.batch.end; packet = packet.next) {
      const x = madd(toFloat(imin(points, last)), splat(this.pitch), splat(this.x));
      this.film.addRadiance(this.film.pixelsAt(x, splat(this.y)), packet.I, and(weight, igt(count, points)));
      points = iadd(points, isplat(4));
    }
  }
}

export function createRuns(view: View, film: Film, shader: Shader, shapes: ActivePolygons): Runs {
  const runs = create<Runs>();
  runs.view = view;
  runs.film = film;
  runs.shader = shader;
  runs.shapes = shapes;
  runs.batch = createBatch();
  runs.pitch = view.grid.cellHeight;
  return runs;
}
