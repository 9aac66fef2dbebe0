// The visibility buffer of one region: the nearest triangle, and its invW, at each sample. Every engine fills it in,
// and shading reads it. A region is a tile, or one row of pixels in the scan-line engine.
//
//           firstColumn
//   firstRow ┌──────────────┬─────┐ ┐        cells[row * stride + column]
//            │ columns      │     │ │
//            │   × rows     │     │ maxRows  At the right and bottom of the picture,
//            ├──────────────┘     │ │        a region is smaller than the buffer.
//            └────── stride ──────┘ ┘

import { create } from "../math/arena";
import { Records, records } from "../math/arrays";
import { isNull } from "../math/none";
import { Grid, SUBPIXEL_BITS } from "../scene/grid";
import { world } from "../scene/world";
import { Cell } from "./cell";
import { createLayers, Layers } from "./layers";

@unmanaged
export class SampleBuffer {
  grid: Grid;
  cells: Records<Cell>;
  /** Null unless the scene has transparent surfaces. */
  layers: Layers;
  /** The most cells a region can have across, and down. */
  stride: i32;
  maxRows: i32;
  /** The region, in cells of the grid. */
  firstColumn: i32;
  firstRow: i32;
  columns: i32;
  rows: i32;

  /** Column and row count from the region's corner. */
  @inline cell(column: i32, row: i32): Cell {
    return this.cells[row * this.stride + column];
  }

  /** Regions are numbered row by row. */
  @inline get region(): i32 {
    return (this.firstRow / this.maxRows) * this.regionsAcross + this.firstColumn / this.stride;
  }
  @inline get regionCount(): i32 {
    return ((this.grid.rows - 1) / this.maxRows + 1) * this.regionsAcross;
  }
  @inline private get regionsAcross(): i32 {
    return (this.grid.columns - 1) / this.stride + 1;
  }

  // The region, in pixels.
  @inline get left(): i32 {
    return (this.firstColumn << this.grid.columnShift) >> SUBPIXEL_BITS;
  }
  @inline get top(): i32 {
    return (this.firstRow << this.grid.rowShift) >> SUBPIXEL_BITS;
  }
  @inline get width(): i32 {
    return min((this.columns << this.grid.columnShift) >> SUBPIXEL_BITS, this.grid.width - this.left);
  }
  @inline get height(): i32 {
    return (this.rows << this.grid.rowShift) >> SUBPIXEL_BITS;
  }

  /** The top left of a cell, in pixels. */
  @inline corner(column: i32, row: i32): v128 {
    return f32x4(
      f32(this.firstColumn + column) * this.grid.cellWidth,
      f32(this.firstRow + row) * this.grid.cellHeight,
      0,
      0,
    );
  }

  moveTo(firstColumn: i32, firstRow: i32): void {
    this.firstColumn = firstColumn;
    this.firstRow = firstRow;
    this.columns = min(this.stride, this.grid.columns - firstColumn);
    this.rows = min(this.maxRows, this.grid.rows - firstRow);
  }

  clear(): void {
    const cells = this.cells;
    for (let i = 0, end = this.rows * this.stride; i < end; i++) cells[i].clear();
    if (!isNull(this.layers)) this.layers.clear();
  }
}

/** For regions that are one whole row of pixels. */
export function createRowSampleBuffer(grid: Grid): SampleBuffer {
  return createSampleBuffer(grid, grid.columns, 1 << (SUBPIXEL_BITS - grid.rowShift));
}

export function createSampleBuffer(grid: Grid, columns: i32, rows: i32): SampleBuffer {
  const samples = create<SampleBuffer>();
  samples.grid = grid;
  samples.stride = columns;
  samples.maxRows = rows;
  // Cells are read four at a time.
  samples.cells = records<Cell>(columns * rows + 3);
  if (world.hasLayers) samples.layers = createLayers(columns * rows);
  return samples;
}
