// One depth for each pixel of the whole picture, kept so that surfaces can hide overlay lines.

import { SampleBuffer } from "../film/sample-buffer";
import { create } from "../math/arena";
import { Floats, zeros } from "../math/arrays";
import { reduceMax, reduceMin } from "../math/lanes";
import { SUBPIXEL_BITS } from "../scene/grid";
import { View } from "../scene/view";
import { world } from "../scene/world";

/** In pixel widths: how far a line may be behind a surface and still show. */
const BIAS: f32 = 1;
const SMOOTH_BIAS: f32 = 0.2;
/** The most that a steep slope adds to that bias, as in the bottom of a groove. */
const MAX_SLOPE_BIAS: f32 = 4;
/** In pixel widths: the second difference of depth below which a surface is smooth. */
const MAX_BEND: f32 = 0.4;

@unmanaged
export class DepthBuffer {
  view: View;
  /** 0 where no surface is. */
  invW: Floats;
  /** Whether a smooth surface gets only `SMOOTH_BIAS`, so that lines do not show through a thin wall. */
  isTight: bool;

  /** Keeps, for each pixel of a region, the farthest sample of its first cell; or its only sample. */
  record(samples: SampleBuffer): void {
    const grid = samples.grid;
    const cellsPerPixel = 1 << (SUBPIXEL_BITS - grid.rowShift);
    for (let row = 0; row < samples.rows; row += cellsPerPixel) {
      const line = this.invW.from((samples.top + row / cellsPerPixel) * grid.width + samples.left);
      for (let x = 0, width = samples.width; x < width; x++) {
        if (grid.samplesPerPixel === 1) line[x] = changetype<Floats>(samples.cell(x >> 2, row))[x & 3];
        else line[x] = reduceMin(samples.cell(x * cellsPerPixel, row).invW);
      }
    }
  }

  /** Whether a point is behind all four pixels round it. (x, y) is in pixels, on the picture or just off it. */
  occludes(x: f32, y: f32, invW: f32): bool {
    const view = this.view;
    const width = view.grid.width;
    const left = max(0, min(i32(x - 0.5), width - 1));
    const top = max(0, min(i32(y - 0.5), view.grid.height - 1));
    const upper = this.invW.from(top * width);
    const lower = this.invW.from(min(top + 1, view.grid.height - 1) * width);
    const right = min(left + 1, width - 1);
    const around = f32x4(upper[left], upper[right], lower[left], lower[right]);
    const farthest = reduceMin(around);
    const perPixel = view.orthographic ? view.pixelSize : view.pixelSize * invW;
    if (this.isTight && this.isSmoothAt(x, y, true) && this.isSmoothAt(x, y, false))
      return invW + SMOOTH_BIAS * perPixel < farthest;
    return invW + BIAS * perPixel + min(reduceMax(around) - farthest, MAX_SLOPE_BIAS * perPixel) < farthest;
  }

  /** Whether the second difference of depth round a point is small, along x or else along y. */
  isSmoothAt(x: f32, y: f32, alongX: bool): bool {
    const view = this.view;
    const grid = view.grid;
    const column = max(0, min(i32(x), grid.width - 1));
    const row = max(0, min(i32(y), grid.height - 1));
    const at = alongX ? column : row;
    if (at < 2 || at + 2 >= (alongX ? grid.width : grid.height)) return false;
    const step = alongX ? 1 : grid.width;
    const middle = row * grid.width + column;
    const invW = this.invW[middle];
    const tolerance = MAX_BEND * (view.orthographic ? view.pixelSize : view.pixelSize * invW);
    for (let reach = step; reach <= 2 * step; reach += step) {
      if (abs(this.invW[middle - reach] + this.invW[middle + reach] - 2 * invW) > tolerance) return false;
    }
    return true;
  }
}

export function createDepthBuffer(view: View): DepthBuffer {
  const depthBuffer = create<DepthBuffer>();
  depthBuffer.view = view;
  depthBuffer.isTight = world.twins.exists;
  depthBuffer.invW = zeros<f32>(view.grid.width * view.grid.height);
  return depthBuffer;
}
