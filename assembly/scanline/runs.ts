// Incremental shading of runs: consecutive cells of a row that one polygon covers completely.
//
//   row of cells   │ ·· │ ·A │ AA │ AA │ AA │ AA │ AB │ BB │
//                            └───── a run ───────┘
//
// An attribute divided by W is linear on the screen. So it is stepped down the polygon's edges, carried from the nearest
// edge to the start of the run, and stepped along the run, with one division for each shading point. A shaded run is
// erased from the sample buffer. The cells that remain go through the shading pass, as in every engine.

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
class ForwardDifferences {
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

const NoLSteps = changetype<ForwardDifferences>(memory.data(offsetof<ForwardDifferences>(), 16));
const SSteps = changetype<ForwardDifferences>(memory.data(offsetof<ForwardDifferences>(), 16));

@unmanaged
export class Runs {
  view: View;
  film: Film;
  shader: Shader;
  polygons: ActivePolygons;
  batch: Batch;
  /** In pixels, the distance between shading points. There is one for each cell, or at one sample for each pixel. */
  spacing: f32;
  /** The batch's first shading point, in pixels. */
  x: f32;
  y: f32;
  /** The y of the scan line that the active edges are on, in pixels. */
  lineY: f32;

  /** Shades the runs in a row of cells, whose last scan line is current, and takes them out of the row. */
  shadeRow(row: i32, lineY: i32): void {
    const samples = this.film.samples;
    const pointsPerCell = samples.grid.samplesPerPixel === 1 ? 4 : 1;
    this.y = (f32(samples.firstRow + row) + 0.5) * this.spacing;
    this.lineY = f32(lineY) / SUBPIXELS;
    for (let column = 0; column < samples.columns; ) {
      const first = column;
      const triangle = intX(samples.cell(column, row).triangles);
      while (column < samples.columns && i32x4.all_true(ieq(samples.cell(column, row).triangles, isplat(triangle))))
        column++;
      const end = column;
      column = maxInt(column, first + 1);
      if (triangle === NO_TRIANGLE || (end - first) * pointsPerCell < MIN_RUN_POINTS) continue;
      const polygon = this.polygons.byTriangle[triangle];
      if (isNull(polygon.gradients)) continue;

      for (let point = first * pointsPerCell; point < end * pointsPerCell; point += BATCH_SIZE) {
        this.x = (f32(point) + 0.5) * this.spacing;
        this.batch.begin(materials[world.materialOf(triangle)], min(BATCH_SIZE, end * pointsPerCell - point));
        this.shade(polygon);
        this.addToFilm();
      }
      for (let i = first; i < end; i++) samples.cell(i, row).triangles = isplat(NO_TRIANGLE);
    }
  }

  private shade(polygon: ActivePolygon): void {
    const batch = this.batch;
    if (renderOptions.lightsPerFaceOrVertex) {
      this.interpolate(polygon, Attribute.Color, batch.first.I);
      return;
    }
    if (world.colors.exists) this.interpolate(polygon, Attribute.Color, batch.first.color);
    else
      for (let packet = batch.first; packet !== batch.end; packet = packet.next)
        packet.color.splat(batch.material.color);

    if (renderOptions.shading === Shading.FastPhong && this.shader.fastPhong.supports(batch.material)) {
      const triangleSeries = this.shader.fastPhong.seriesOf(polygon.triangle, batch.material);
      if (triangleSeries.isUsable) {
        evaluateIndirect(batch);
        for (let i = 0; i < lights.length; i++) this.addFastPhongLight(triangleSeries, i);
        return;
      }
    }
    this.interpolate(polygon, Attribute.Normal, batch.first.N);
    this.interpolate(polygon, Attribute.Position, batch.first.P);
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
      packet.N.setNormalized(packet.N.x, packet.N.y, packet.N.z);
      this.view.towardEye(packet.P, packet.V);
    }
    illuminate(batch, false);
  }

  /**
   * Interpolates an attribute along the run. `out` is a field of the first packet; that field of every packet is set.
   */
  private interpolate(polygon: ActivePolygon, attribute: Attribute, out: Vec3): void {
    let edge = polygon.activeEdges;
    for (let other = edge.next; !isNull(other); other = other.next) {
      if (abs(f32(other.x) - this.x * SUBPIXELS) < abs(f32(edge.x) - this.x * SUBPIXELS)) edge = other;
    }
    const perX = polygon.gradients.of(attribute).value;
    const perY = polygon.gradients.of(attribute).step;
    const toRun = madd(perX, splat(this.x - f32(edge.x) / SUBPIXELS), times(perY, this.y - this.lineY));
    const start = add(edge.interpolants.of(attribute).value, toRun);
    const offsets = times(LANE_INDICES, this.spacing);
    const step = times(perX, 4 * this.spacing);
    let x = madd(splatX(perX), offsets, splatX(start));
    let y = madd(splatY(perX), offsets, splatY(start));
    let z = madd(splatZ(perX), offsets, splatZ(start));
    let invW = madd(splatW(perX), offsets, splatW(start));

    const field = changetype<usize>(out) - changetype<usize>(this.batch.first);
    for (let packet = this.batch.first; packet !== this.batch.end; packet = packet.next) {
      changetype<Vec3>(changetype<usize>(packet) + field).setScaled(x, y, z, div(ONE, invW));
      x = add(x, splatX(step));
      y = add(y, splatY(step));
      z = add(z, splatZ(step));
      invW = add(invW, splatW(step));
    }
  }

  /** Fast Phong: two additions for each of N·L and S, and the power from a table. */
  private addFastPhongLight(triangleSeries: TriangleSeries, index: i32): void {
    const batch = this.batch;
    const powers = this.shader.fastPhong.powerTable(triangleSeries.triangle, batch.material);
    const I = constantIntensity(lights[index]);
    const specular = mul(I, batch.material.specular);
    const x = madd(LANE_INDICES, splat(this.spacing), splat(this.x - triangleSeries.x));
    NoLSteps.start(triangleSeries.NoL(index >> 2), index & 3, x, this.y - triangleSeries.y, 4 * this.spacing);
    SSteps.start(triangleSeries.S(index >> 2), index & 3, x, this.y - triangleSeries.y, 4 * this.spacing);

    for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
      const NoL = max(ZERO, NoLSteps.take());
      const highlight = and(powers.at(SSteps.take()), gt(NoL, ZERO));
      packet.I.add(
        madd(mul(packet.color.x, splatX(I)), NoL, mul(splatX(specular), highlight)),
        madd(mul(packet.color.y, splatY(I)), NoL, mul(splatY(specular), highlight)),
        madd(mul(packet.color.z, splatZ(I)), NoL, mul(splatZ(specular), highlight)),
      );
    }
  }

  private addToFilm(): void {
    const weight = splat(this.spacing * this.spacing);
    const count = isplat(this.batch.count);
    const last = isplat(this.batch.count - 1);
    let points = ILANE_INDICES;
    for (let packet = this.batch.first; packet !== this.batch.end; packet = packet.next) {
      const x = madd(toFloat(imin(points, last)), splat(this.spacing), splat(this.x));
      this.film.addRadiance(this.film.pixelsAt(x, splat(this.y)), packet.I, and(weight, igt(count, points)));
      points = iadd(points, isplat(4));
    }
  }
}

export function createRuns(view: View, film: Film, shader: Shader, polygons: ActivePolygons): Runs {
  const runs = create<Runs>();
  runs.view = view;
  runs.film = film;
  runs.shader = shader;
  runs.polygons = polygons;
  runs.batch = createBatch();
  runs.spacing = view.grid.cellHeight;
  return runs;
}
