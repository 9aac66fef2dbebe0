// The nearest surface at each pixel of a small view, as its invW (see `View`), which is linear across a plane.

import { SampleBuffer } from "../film/sample-buffer";
import { binLinesAndPoints, LinesAndPoints } from "../frame/lines-and-points";
import { create, mark, release } from "../math/arena";
import { Floats, values } from "../math/arrays";
import { isNull, none } from "../math/none";
import { div, gt, max, ONE, select, splat, sub, ZERO } from "../math/simd";
import { materials } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { createTiledEngine } from "../tiled/engine";
import { rasterizePoints } from "./depth-points";
import { rasterizeDepths } from "./depth-raster";

/** Where nothing is seen, each byte is this. That makes an invW of −1.9 · 10¹⁵, whose square is still finite. */
const EMPTY_BYTE: u8 = 0xd8;

/** @inline */
export function isSurface(invW: v128): v128 {
  return gt(invW, ZERO);
}

/** Every second value of eight. @inline */
export function loadAlternate(plane: Floats, at: i32): v128 {
  return v128.shuffle<f32>(plane.load4(at), plane.load4(at + 4), 0, 2, 4, 6);
}

@unmanaged
export class DepthMap {
  /** Has one sample a pixel. */
  view: View;
  /**
   * Opaque surfaces. An empty border lets taps read past the edges with no test.
   *
   *   |<-------- stride -------->|
   *   |          border          |
   *   | border | 0 1 2  | border |    index 0 is the top left pixel
   *   |          border          |
   */
  opaque: Floats;
  /** The nearest transparent surfaces. Absent unless asked for. */
  transparent: Floats;
  stride: i32;
  border: i32;

  createEmptyPlane(): Floats {
    const count = this.stride * (this.view.grid.height + 2 * this.border);
    const plane = values<f32>(count);
    memory.fill(plane.address, EMPTY_BYTE, usize(count) << 2);
    return plane.from(this.border * this.stride + this.border);
  }

  /** What turns a difference from this invW into a rise toward the camera, in texel widths. */
  @inline risePerInvW(invW: v128): v128 {
    const view = this.view;
    return div(splat(1 / view.pixelSize), view.orthographic ? ONE : max(splat(1e-9), invW));
  }

  @inline depthOf(invW: v128): v128 {
    const view = this.view;
    return view.orthographic ? sub(splat(f32(view.invWAtNear + view.near)), invW) : div(ONE, invW);
  }

  record(samples: SampleBuffer): void {
    const layers = samples.layers;
    for (let row = 0; row < samples.rows; row++) {
      for (let column = 0; column < samples.columns; column++) {
        const at = (samples.top + row) * this.stride + samples.left + 4 * column;
        const cell = row * samples.stride + column;
        keepSurfaces(this.opaque.from(at), samples.cells[cell].invW);
        if (this.transparent.exists && layers.counts[cell] > 0)
          keepSurfaces(this.transparent.from(at), layers.cell(cell, 0).invW);
      }
    }
  }
}

/** @inline */
function keepSurfaces(texels: Floats, invW: v128): void {
  texels.store4(0, select(isSurface(invW), invW, texels.load4(0)));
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
  map.opaque = map.createEmptyPlane();
  if (wantsTransparent && world.hasLayers) map.transparent = map.createEmptyPlane();
  const scratch = mark();
  const isDrawn = hasOnlyLinesAndPoints()
    ? rasterizePoints(view, map.opaque, map.stride)
    : rasterizeDepths(view, map.opaque, map.transparent, map.stride);
  if (!isDrawn) drawByTiles(map);
  release(scratch);
  return map;
}

/** The tiled engine can clip, and draw lines. */
function drawByTiles(map: DepthMap): void {
  const view = map.view;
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
}
