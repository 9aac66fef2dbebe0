// What is seen at each sample of one region of the picture. Every engine's job is to fill this in.
import { create } from "../math/arena";
import { Records, records } from "../math/arrays";
import { above, choose, greater, isplat, ZERO } from "../math/simd";
import { Grid, SUBPIXEL_BITS } from "../scene/grid";

export const NOTHING = -1;

/** Four samples of the Z-buffer. */
@unmanaged
export class Cell {
  nearness: v128;
  triangles: v128;

  @inline get next(): Cell {
    return changetype<Cell>(changetype<usize>(this) + offsetof<Cell>());
  }

  /** The depth test. `nearness` is zero at samples that the triangle does not cover. */
  @inline offer(nearness: v128, triangle: v128): void {
    const held = this.nearness;
    this.triangles = choose(above(nearness, held), triangle, this.triangles);
    this.nearness = greater(held, nearness);
  }

  @inline clear(): void {
    this.nearness = ZERO;
    this.triangles = isplat(NOTHING);
  }
}

@unmanaged
export class Samples {
  grid: Grid;
  cells: Records<Cell>;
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

  moveTo(firstColumn: i32, firstRow: i32): void {
    this.firstColumn = firstColumn;
    this.firstRow = firstRow;
    this.columns = min(this.stride, this.grid.columns - firstColumn);
    this.rows = min(this.maxRows, this.grid.rows - firstRow);
  }

  clear(): void {
    const cells = this.cells;
    for (let i = 0, end = this.rows * this.stride; i < end; i++) cells[i].clear();
  }
}

export function createSamples(grid: Grid, columns: i32, rows: i32): Samples {
  const samples = create<Samples>();
  samples.grid = grid;
  samples.stride = columns;
  samples.maxRows = rows;
  samples.cells = records<Cell>(columns * rows);
  return samples;
}
