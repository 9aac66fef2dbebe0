// The depth of the nearest surface at each pixel of a small view, drawn by the tiled engine.
import { SampleBuffer } from "../film/sample-buffer";
import { binLinesAndPoints, LinesAndPoints } from "../frame/lines-and-points";
import { create, mark, release } from "../math/arena";
import { Floats, Vectors, values } from "../math/arrays";
import { isNull, none } from "../math/none";
import { div, gt, ONE, select, splat, sub, ZERO } from "../math/simd";
import { materials } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { createTiledEngine } from "../tiled/engine";

/** The depth where nothing is seen. Its square is still finite. */
export const EMPTY: f32 = 1e15;

@unmanaged
export class DepthMap {
  /** Has one sample a pixel. */
  view: View;
  /**
   * The depths of opaque surfaces. An `EMPTY` border lets taps read past the edges with no test.
   *
   *   |<-------- stride -------->|
   *   |          border          |
   *   | border | 0 1 2  | border |    index 0 is the top left pixel
   *   |          border          |
   */
  opaque: Floats;
  /** The depths of the nearest transparent surfaces. Absent unless asked for. */
  transparent: Floats;
  stride: i32;
  border: i32;

  /** A plane with this map's stride, full of one value, with `borderRows` above and below. */
  createPlane(value: f32, borderRows: i32): Floats {
    const count = (this.stride * (this.view.grid.height + 2 * borderRows)) >> 2;
    const plane: Vectors = values<v128>(count);
    for (let i = 0; i < count; i++) plane[i] = splat(value);
    return changetype<Floats>(plane).from(borderRows * this.stride + this.border);
  }

  record(samples: SampleBuffer): void {
    const layers = samples.layers;
    for (let row = 0; row < samples.rows; row++) {
      for (let column = 0; column < samples.columns; column++) {
        const at = (samples.top + row) * this.stride + samples.left + 4 * column;
        const cell = row * samples.stride + column;
        this.opaque.store4(at, this.depthOf(samples.cells[cell].invW));
        if (this.transparent.exists && layers.counts[cell] > 0)
          this.transparent.store4(at, this.depthOf(layers.cell(cell, 0).invW));
      }
    }
  }

  @inline private depthOf(invW: v128): v128 {
    const view = this.view;
    const depth = view.orthographic ? sub(splat(f32(view.invWAtNear + view.near)), invW) : div(ONE, invW);
    return select(gt(invW, ZERO), depth, splat(EMPTY));
  }
}

/** Lines and points occlude only in a model with no surfaces. Beside surfaces they are usually annotation. */
export function hasOnlyLinesAndPoints(): bool {
  for (let i = 0; i < world.parts.length; i++) if (!materials[world.parts[i].material].isLineOrPoint) return false;
  return true;
}

/** The view's width must be a multiple of 4 pixels. */
export function drawDepthMap(view: View, border: i32, wantsTransparent: bool): DepthMap {
  const map = create<DepthMap>();
  map.view = view;
  map.border = (border + 3) & ~3;
  map.stride = view.grid.width + 2 * map.border;
  map.opaque = map.createPlane(EMPTY, map.border);
  if (wantsTransparent && world.hasLayers) map.transparent = map.createPlane(EMPTY, map.border);

  const scratch = mark();
  const engine = createTiledEngine(view);
  const samples = engine.samples;
  const linesAndPoints = hasOnlyLinesAndPoints() ? binLinesAndPoints(view) : none<LinesAndPoints>();
  for (let row = 0; row < view.grid.rows; row += samples.maxRows) {
    for (let column = 0; column < view.grid.columns; column += samples.stride) {
      samples.moveTo(column, row);
      if (isNull(linesAndPoints) ? engine.computeVisibility() : linesAndPoints.draw(samples, false))
        map.record(samples);
    }
  }
  release(scratch);
  return map;
}
