// One depth for each pixel of the whole picture, kept so that surfaces can hide overlay lines.

import { SampleBuffer } from "../film/sample-buffer";
import { create } from "../math/arena";
import { Floats, zeros } from "../math/arrays";
import { reduceMax, reduceMin } from "../math/lanes";
import { SUBPIXEL_BITS } from "../scene/grid";
import { View } from "../scene/view";

/** In pixel widths: how far a line may be behind a surface and still show. */
const BIAS: f32 = 1;
/** The most that a steep slope adds to that bias, as in the bottom of a groove. */
const MAX_SLOPE_BIAS: f32 = 4;

@unmanaged
export class DepthBuffer {
  view: View;
  /** 0 where no surface is. */
  invW: Floats;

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
    return invW + BIAS * perPixel + min(reduceMax(around) - farthest, MAX_SLOPE_BIAS * perPixel) < farthest;
  }
}

export function createDepthBuffer(view: View): DepthBuffer {
  const depthBuffer = create<DepthBuffer>();
  depthBuffer.view = view;
  depthBuffer.invW = zeros<f32>(view.grid.width * view.grid.height);
  return depthBuffer;
}
