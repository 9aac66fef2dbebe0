// The scan-line engine. Its region is one row of pixels, so its memory follows the picture's width.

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
  shapes: ActivePolygons;
  spans: Spans;
  /** Where the parity of one polygon changes. */
  crossings: SampleBits;
  runs: Runs;

  /** Rows must come in order, from the top. */
  computeVisibility(): bool {
    const samples = this.samples;
    const perRow = this.lines.perRow;
    let isTouched = false;
    for (let row = 0; row < samples.rows; row++) {
      for (let lane = 0; lane < perRow; lane++) {
        const line = (samples.firstRow + row) * perRow + lane;
        this.shapes.enter(line);
        if (isNull(this.shapes.active)) continue;
        if (!isTouched) samples.clear();
        isTouched = true;
        for (let shape = this.shapes.active; !isNull(shape); shape = shape.next) this.addSpans(shape, line);
        this.spans.resolve(samples, row, lane);
        if (lane === perRow - 1) this.runs.paintRow(row, this.lines.y(line));
        this.shapes.leave(line);
      }
    }
    return isTouched;
  }

  /** Odd parity: inside from the first crossing to the second, from the third to the fourth, and so on. */
  @inline private addSpans(shape: ActivePolygon, line: i32): void {
    const lines = this.lines;
    const firstSampleX = lines.firstSampleX(line);
    const edge = shape.activeEdges;
    if (isNull(edge)) return;
    if (isNull(edge.next.next)) {
      const a = lines.sampleFrom(edge.x, firstSampleX);
      const b = lines.sampleFrom(edge.next.x, firstSampleX);
      if (a !== b) this.addSpan(shape, line, min(a, b), max(a, b));
      return;
    }
    // Flipping a bit for each crossing sorts any number of them in one pass.
    const crossings = this.crossings;
    for (let each = edge; !isNull(each); each = each.next) crossings.flip(lines.sampleFrom(each.x, firstSampleX));
    for (let from = crossings.takeFirst(0); from < crossings.length; ) {
      const to = crossings.takeFirst(from);
      this.addSpan(shape, line, from, to);
      from = crossings.takeFirst(to);
    }
  }

  @inline private addSpan(shape: ActivePolygon, line: i32, from: i32, to: i32): void {
    const lines = this.lines;
    const nearness = shape.at((from << lines.sampleShift) + lines.firstSampleX(line), lines.y(line), 0);
    const perSample = f32(shape.a * f64(1 << lines.sampleShift));
    if (world.hasLayers && materials[world.materialOf(shape.triangle)].isTransparent)
      this.addToLayers(line, from, to, shape.triangle, f32(nearness), perSample);
    else this.spans.add(from, to, shape.triangle, f32(nearness), perSample);
  }

  private addToLayers(line: i32, from: i32, to: i32, triangle: i32, nearness: f32, perSample: f32): void {
    const samples = this.samples;
    const isPacked = this.lines.perRow === 1;
    const rowStart = (line / this.lines.perRow - samples.firstRow) * samples.stride;
    for (let sample = from; sample < to; sample++) {
      const index = rowStart + (isPacked ? sample >> 2 : sample);
      samples.layers.insertSample(
        index,
        (isPacked ? sample : line) & 3,
        nearness + perSample * f32(sample - from),
        triangle,
      );
    }
  }

  /** The engine shades its runs itself, straight onto the film. */
  attach(view: View, film: Film, shader: Shader): void {
    this.runs = createRuns(view, film, shader, this.shapes);
  }
}

export function createScanlineEngine(view: View, shader: Shader): ScanlineEngine {
  const engine = create<ScanlineEngine>();
  const grid = view.grid;
  const lines = createScanLines(grid);
  engine.lines = lines;
  engine.samples = createRowSampleBuffer(grid);
  engine.shapes = createActivePolygons(createPolygonTable(view, lines, projectVertices(view), shader.lightingCache));
  engine.spans = createSpans(lines.samplesAcross, lines.perRow === 1);
  engine.crossings = createSampleBits(lines.samplesAcross);
  return engine;
}
