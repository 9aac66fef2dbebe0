// Where the samples are.
//
// Screen positions are integers, in 1/256 of a pixel from the top left. Samples come in cells of four, one vector:
// a pixel at 4 samples, a quarter or a sixteenth of one at 16 or 64, and four pixels side by side at 1.
//
//     4, 16 or 64 samples: a rotated grid        1 sample: four pixel centres
//     ┌─────────┐
//     │ · 0 · · │                                ┌───┬───┬───┬───┐
//     │ · · · 1 │                                │ 0 │ 1 │ 2 │ 3 │
//     │ 2 · · · │                                └───┴───┴───┴───┘
//     │ · · 3 · │
//     └─────────┘
import { create } from "../math/arena";
import { reduceMax, reduceMin } from "../math/lanes";
import { ishl, isplat, toFloat } from "../math/simd";

export const SUBPIXEL_BITS = 8;
export const SUBPIXELS: f32 = 256;

@unmanaged
export class Grid {
  /** The four samples' offsets in their cell. */
  sampleX: v128;
  sampleY: v128;
  firstSampleX: i32;
  lastSampleX: i32;
  firstSampleY: i32;
  lastSampleY: i32;
  /** A cell's width and height are these powers of two. */
  columnShift: i32;
  rowShift: i32;
  columns: i32;
  rows: i32;
  /** In pixels. */
  width: i32;
  height: i32;
  samplesPerPixel: i32;

  @inline get cellWidth(): f32 {
    return f32(1 << this.columnShift) / SUBPIXELS;
  }
  @inline get cellHeight(): f32 {
    return f32(1 << this.rowShift) / SUBPIXELS;
  }

  @inline get longerSide(): i32 {
    return max(this.width, this.height);
  }

  // The first and last cells, on the picture, that have a sample in a range of positions.
  @inline firstColumn(x: i32): i32 {
    return max(((x - this.lastSampleX - 1) >> this.columnShift) + 1, 0);
  }
  @inline lastColumn(x: i32): i32 {
    return min((x - this.firstSampleX) >> this.columnShift, this.columns - 1);
  }
  @inline firstRow(y: i32): i32 {
    return max(((y - this.lastSampleY - 1) >> this.rowShift) + 1, 0);
  }
  @inline lastRow(y: i32): i32 {
    return min((y - this.firstSampleY) >> this.rowShift, this.rows - 1);
  }
}

export function createGrid(width: i32, height: i32, samplesPerPixel: i32): Grid {
  assert(
    samplesPerPixel === 1 || samplesPerPixel === 4 || samplesPerPixel === 16 || samplesPerPixel === 64,
    "no grid has this many samples",
  );
  const grid = create<Grid>();
  if (samplesPerPixel === 1) {
    grid.rowShift = SUBPIXEL_BITS;
    grid.columnShift = SUBPIXEL_BITS + 2;
    grid.sampleX = ishl(i32x4(1, 3, 5, 7), SUBPIXEL_BITS - 1);
    grid.sampleY = isplat(1 << (SUBPIXEL_BITS - 1));
  } else {
    grid.rowShift = SUBPIXEL_BITS - (ctz(samplesPerPixel >> 2) >> 1);
    grid.columnShift = grid.rowShift;
    // A rotated grid, in eighths of the cell.
    grid.sampleX = ishl(i32x4(3, 7, 1, 5), grid.rowShift - 3);
    grid.sampleY = ishl(i32x4(1, 3, 5, 7), grid.rowShift - 3);
  }
  grid.firstSampleX = i32(reduceMin(toFloat(grid.sampleX)));
  grid.lastSampleX = i32(reduceMax(toFloat(grid.sampleX)));
  grid.firstSampleY = i32(reduceMin(toFloat(grid.sampleY)));
  grid.lastSampleY = i32(reduceMax(toFloat(grid.sampleY)));
  grid.columns = (((width << SUBPIXEL_BITS) - 1) >> grid.columnShift) + 1;
  grid.rows = (height << SUBPIXEL_BITS) >> grid.rowShift;
  grid.width = width;
  grid.height = height;
  grid.samplesPerPixel = samplesPerPixel;
  return grid;
}
