// The sample grid as scan lines. In a rotated grid each of a cell's samples has a y of its own, so a row of cells is
// four scan lines. At one sample a pixel it is one.
//
//   line 0  │   0     │   0     │
//   line 1  │       1 │       1 │         line 0  │ 0 1 2 3 │ 0 1 2 3 │
//   line 2  │ 2       │ 2       │
//   line 3  │     3   │     3   │

import { create } from "../math/arena";
import { lanesOf } from "../math/arrays";
import { Grid } from "../scene/grid";

@unmanaged
export class ScanLines {
  grid: Grid;
  count: i32;
  perRow: i32;
  /** log₂ of the distance in sub-pixels between lines, and between the samples of one line. */
  lineShift: i32;
  sampleShift: i32;
  samplesAcross: i32;

  @inline y(line: i32): i32 {
    return (line << this.lineShift) + this.grid.firstSampleY;
  }

  /** The first line at or below y. */
  @inline lineFrom(y: i32): i32 {
    return max(0, min(((y - this.grid.firstSampleY - 1) >> this.lineShift) + 1, this.count));
  }

  @inline firstSampleX(line: i32): i32 {
    return lanesOf<Grid, i32>(this.grid, offsetof<Grid>("sampleX"))[line & (this.perRow - 1)];
  }

  /** The first sample at or right of x. */
  @inline sampleFrom(x: i32, firstSampleX: i32): i32 {
    return max(0, min(((x - firstSampleX - 1) >> this.sampleShift) + 1, this.samplesAcross));
  }
}

export function createScanLines(grid: Grid): ScanLines {
  const lines = create<ScanLines>();
  lines.grid = grid;
  lines.perRow = grid.samplesPerPixel === 1 ? 1 : 4;
  lines.count = grid.rows * lines.perRow;
  lines.lineShift = grid.rowShift - ctz(lines.perRow);
  lines.sampleShift = grid.rowShift;
  lines.samplesAcross = grid.samplesPerPixel === 1 ? grid.width : grid.columns;
  return lines;
}
