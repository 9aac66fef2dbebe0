// The scan-line engine: a spanning scan-line algorithm, in the manner of Watkins (1970). For each scan line:
//
//   1. activate the polygons and edges that start on it      polygon-table.ts, active-polygons.ts
//   2. pair each polygon's edge crossings into spans         here, by the even-odd rule
//   3. find the nearest span at each sample                  spans.ts
//   4. after a row's last line, shade its long runs          runs.ts
//   5. step the edges to the next line                       edge.ts
//
// Its region is one row of pixels, so its sample buffer grows only with the picture's width. Vertices snap and edges
// fill by the same rules as in the tiled engine.

import { Film } from "../film/film";
import { createRowSampleBuffer, SampleBuffer } from "../film/sample-buffer";
import { projectVertices } from "../geometry/project";
import { create } from "../math/arena";
import { isNull } from "../math/none";
import { materials } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Shader } from "../shade/shader";
import { ActivePolygon, ActivePolygons, createActivePolygons } from "./active-polygons";
import { createSampleBits, SampleBits } from "./bits";
import { createPolygonTable } from "./polygon-table";
import { createRuns, Runs } from "./runs";
import { createScanLines, ScanLines } from "./scan-lines";
import { createSpans, Spans } from "./spans";

@unmanaged
export class ScanlineEngine {
  samples: SampleBuffer;
  lines: ScanLines;
  polygons: ActivePolygons;
  spans: Spans;
  /** Scratch space: the samples at which one polygon's edges cross the line. */
  crossings: SampleBits;
  runs: Runs;
  /** Edges step from line to line, so no row can be skipped or repeated. */
  private nextRow: i32;

  /** Scans the row of pixels that `samples` is at. Returns false, and leaves the cells stale, if it is empty. */
  computeVisibility(): bool {
    const samples = this.samples;
    assert(samples.firstRow === this.nextRow, "Rows must be scanned in order, from the top");
    this.nextRow = samples.firstRow + samples.rows;
    const perRow = this.lines.perRow;
    let hasGeometry = false;
    for (let row = 0; row < samples.rows; row++) {
      for (let lane = 0; lane < perRow; lane++) {
        const line = (samples.firstRow + row) * perRow + lane;
        this.polygons.enter(line);
        if (isNull(this.polygons.active)) continue;
        if (!hasGeometry) samples.clear();
        hasGeometry = true;
        for (let polygon = this.polygons.active; !isNull(polygon); polygon = polygon.next) this.addSpans(polygon, line);
        this.spans.writeNearest(samples, row, lane);
        if (lane === perRow - 1) this.runs.shadeRow(row, this.lines.y(line));
        this.polygons.leave(line);
      }
    }
    return hasGeometry;
  }

  /** The even-odd rule: inside from the first crossing to the second, from the third to the fourth, and so on. */
  @inline private addSpans(polygon: ActivePolygon, line: i32): void {
    const lines = this.lines;
    const firstSampleX = lines.firstSampleX(line);
    const edge = polygon.activeEdges;
    if (isNull(edge)) return;
    if (isNull(edge.next.next)) {
      const a = lines.sampleFrom(edge.x, firstSampleX);
      const b = lines.sampleFrom(edge.next.x, firstSampleX);
      if (a !== b) this.addSpan(polygon, line, min(a, b), max(a, b));
      return;
    }
    // Flipping a bit for each crossing sorts any number of them in one pass.
    const crossings = this.crossings;
    for (let each = edge; !isNull(each); each = each.next) crossings.flip(lines.sampleFrom(each.x, firstSampleX));
    for (let from = crossings.takeFirst(0); from < crossings.length; ) {
      const to = crossings.takeFirst(from);
      this.addSpan(polygon, line, from, to);
      from = crossings.takeFirst(to);
    }
  }

  @inline private addSpan(polygon: ActivePolygon, line: i32, from: i32, to: i32): void {
    const lines = this.lines;
    const invW = polygon.at((from << lines.sampleShift) + lines.firstSampleX(line), lines.y(line), 0);
    const perSample = f32(polygon.a * f64(1 << lines.sampleShift));
    if (world.hasLayers && materials[world.materialOf(polygon.triangle)].isTransparent)
      this.addToLayers(line, from, to, polygon.triangle, f32(invW), perSample);
    else this.spans.add(from, to, polygon.triangle, f32(invW), perSample);
  }

  private addToLayers(line: i32, from: i32, to: i32, triangle: i32, invW: f32, perSample: f32): void {
    const samples = this.samples;
    const isPacked = this.lines.perRow === 1;
    const rowStart = (line / this.lines.perRow - samples.firstRow) * samples.stride;
    for (let sample = from; sample < to; sample++) {
      const index = rowStart + (isPacked ? sample >> 2 : sample);
      samples.layers.insertSample(
        index,
        (isPacked ? sample : line) & 3,
        invW + perSample * f32(sample - from),
        triangle,
      );
    }
  }

  /** Connects the film that runs are shaded onto. The film is made from `samples`, so it comes after the engine. */
  attach(view: View, film: Film, shader: Shader): void {
    this.runs = createRuns(view, film, shader, this.polygons);
  }
}

export function createScanlineEngine(view: View, shader: Shader): ScanlineEngine {
  const engine = create<ScanlineEngine>();
  const grid = view.grid;
  const lines = createScanLines(grid);
  engine.lines = lines;
  engine.samples = createRowSampleBuffer(grid);
  engine.polygons = createActivePolygons(createPolygonTable(view, lines, projectVertices(view), shader.lightingCache));
  engine.spans = createSpans(lines.samplesAcross, lines.perRow === 1);
  engine.crossings = createSampleBits(lines.samplesAcross);
  return engine;
}
