// Scan conversion by edge functions (Pineda, "A Parallel Algorithm for Polygon Rasterization", 1988).
//
// An edge function e(x, y) = A·x + B·y + C is positive on the inner side of its edge, and a sample is covered where
// none of a triangle's three is negative. They are integers, so two triangles that share an edge never both cover a
// sample, and never both miss it. One vector holds a function's values at the four samples of a cell, and moving to
// the next cell is one addition.
//
// A triangle covers at most half of its bounding box, and a thin one far less. So the box is cut into strips, four
// cells wide. The edge functions are solved for the rows that each strip can have covered, and only those are tested:
//
//   ┌───────┬───────┬───────┐
//   │ x x x x       │       │
//   │ x x x x x x x x       │
//   │ x x x x x x x x x x x x
//   │       │ x x x x x x x x
//   └───────┴───────┴───────┘

import { Cell } from "../film/cell";
import { SampleBuffer } from "../film/sample-buffer";
import { Ints, Vectors } from "../math/arrays";
import { splatW, splatX, splatY, splatZ } from "../math/lanes";
import {
  add,
  and,
  andNot,
  anyTrue,
  div,
  ILANE_INDICES,
  iadd,
  igt,
  imax,
  imul,
  inegative,
  ishl,
  isplat,
  madd,
  max,
  min,
  neg,
  ONE,
  or,
  select,
  splat,
  sub,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";
import { TILE_ROW_BITS } from "./bins";

/** In cells. */
export const STRIP_WIDTH = 4;
const MAX_STRIP_CELLS = STRIP_WIDTH << TILE_ROW_BITS;

// Scratch space.
const firstRows = changetype<Ints>(memory.data(16, 16));
const lastRows = changetype<Ints>(memory.data(16, 16));
const coveredCells = changetype<Ints>(memory.data(4 * MAX_STRIP_CELLS, 16));
const coveredInvWs = changetype<Vectors>(memory.data(16 * MAX_STRIP_CELLS, 16));

/** One triangle's edge functions and invW, ready to step over a box of cells. */
@unmanaged
export class TriangleSetup {
  /** At the samples of the box's first cell. */
  e0: v128;
  e1: v128;
  e2: v128;
  invW: v128;
  /** The steps for one cell to the right, and for one cell down. */
  e0PerColumn: v128;
  e1PerColumn: v128;
  e2PerColumn: v128;
  invWPerColumn: v128;
  e0PerRow: v128;
  e1PerRow: v128;
  e2PerRow: v128;
  invWPerRow: v128;
  triangle: v128;

  @inline setStart(triangle: v128, e0: v128, e1: v128, e2: v128, invW: v128): void {
    this.triangle = triangle;
    this.e0 = e0;
    this.e1 = e1;
    this.e2 = e2;
    this.invW = invW;
  }

  @inline setPerColumn(e0: v128, e1: v128, e2: v128, invW: v128): void {
    this.e0PerColumn = e0;
    this.e1PerColumn = e1;
    this.e2PerColumn = e2;
    this.invWPerColumn = invW;
  }

  @inline setPerRow(e0: v128, e1: v128, e2: v128, invW: v128): void {
    this.e0PerRow = e0;
    this.e1PerRow = e1;
    this.e2PerRow = e2;
    this.invWPerRow = invW;
  }
}

/** invW at covered samples, and elsewhere zero, which fails every depth test. @inline */
function maskOutside(invW: v128, e0: v128, e1: v128, e2: v128): v128 {
  return andNot(invW, inegative(or(or(e0, e1), e2)));
}

/** @inline */
function fillOpaqueStrip(
  samples: SampleBuffer,
  setup: TriangleSetup,
  first: i32,
  rows: i32,
  e0: v128,
  e1: v128,
  e2: v128,
  invW: v128,
): void {
  const stride = samples.stride;
  const triangle = setup.triangle;
  for (let cell = samples.cells[first]; rows > 0; rows--, cell = cell.after(stride)) {
    const e0Step = setup.e0PerColumn;
    const e1Step = setup.e1PerColumn;
    const e2Step = setup.e2PerColumn;
    testCells(STRIP_WIDTH, cell, triangle, e0, e1, e2, invW, e0Step, e1Step, e2Step, setup.invWPerColumn);
    e0 = iadd(e0, setup.e0PerRow);
    e1 = iadd(e1, setup.e1PerRow);
    e2 = iadd(e2, setup.e2PerRow);
    invW = add(invW, setup.invWPerRow);
  }
}

/** Depth-tests `count` cells side by side, 2 or 4, given a triangle's values at the first and their steps. @inline */
export function testCells(
  count: i32,
  cell: Cell,
  triangle: v128,
  e0: v128,
  e1: v128,
  e2: v128,
  invW: v128,
  e0Step: v128,
  e1Step: v128,
  e2Step: v128,
  invWStep: v128,
): void {
  cell.depthTest(maskOutside(invW, e0, e1, e2), triangle);
  cell.next.depthTest(maskOutside(add(invW, invWStep), iadd(e0, e0Step), iadd(e1, e1Step), iadd(e2, e2Step)), triangle);
  if (count === 2) return;
  e0 = iadd(iadd(e0, e0Step), e0Step);
  e1 = iadd(iadd(e1, e1Step), e1Step);
  e2 = iadd(iadd(e2, e2Step), e2Step);
  invW = add(add(invW, invWStep), invWStep);
  cell.next.next.depthTest(maskOutside(invW, e0, e1, e2), triangle);
  cell.next.next.next.depthTest(
    maskOutside(add(invW, invWStep), iadd(e0, e0Step), iadd(e1, e1Step), iadd(e2, e2Step)),
    triangle,
  );
}

/** Lists the cells that have a covered sample, without branching, and then puts those into the layers. */
function fillTransparentStrip(
  samples: SampleBuffer,
  setup: TriangleSetup,
  first: i32,
  rows: i32,
  e0: v128,
  e1: v128,
  e2: v128,
  invW: v128,
): void {
  let count = 0;
  for (; rows > 0; rows--, first += samples.stride) {
    let f0 = e0;
    let f1 = e1;
    let f2 = e2;
    let inRow = invW;
    for (let index = first; index < first + STRIP_WIDTH; index++) {
      const covered = maskOutside(inRow, f0, f1, f2);
      coveredCells[count] = index;
      coveredInvWs[count] = covered;
      count += i32(anyTrue(covered));
      f0 = iadd(f0, setup.e0PerColumn);
      f1 = iadd(f1, setup.e1PerColumn);
      f2 = iadd(f2, setup.e2PerColumn);
      inRow = add(inRow, setup.invWPerColumn);
    }
    e0 = iadd(e0, setup.e0PerRow);
    e1 = iadd(e1, setup.e1PerRow);
    e2 = iadd(e2, setup.e2PerRow);
    invW = add(invW, setup.invWPerRow);
  }
  const layers = samples.layers;
  for (let i = 0; i < count; i++) layers.insert(coveredCells[i], coveredInvWs[i], setup.triangle);
}

/** The row at which an edge crosses each of four strips. `columns` are their first columns. @inline */
function crossings(e: v128, perColumn: v128, perRow: v128, columns: v128): v128 {
  // The largest value among the samples of a strip's top row. Where that is negative, the row is outside.
  const farColumns = iadd(columns, andNot(isplat(STRIP_WIDTH - 1), inegative(perColumn)));
  const largest = iadd(imax(imax(splatX(e), splatY(e)), imax(splatZ(e), splatW(e))), imul(perColumn, farColumns));
  return div(toFloat(largest), neg(toFloat(perRow)));
}

/** Sets `firstRows` and `lastRows` for four strips, one to a lane. @inline */
function findRows(setup: TriangleSetup, firstColumn: i32, rows: i32): void {
  const columns = iadd(isplat(firstColumn), ishl(ILANE_INDICES, 2));
  const row0 = crossings(setup.e0, setup.e0PerColumn, setup.e0PerRow, columns);
  const row1 = crossings(setup.e1, setup.e1PerColumn, setup.e1PerRow, columns);
  const row2 = crossings(setup.e2, setup.e2PerColumn, setup.e2PerRow, columns);
  // An edge whose function rises down the tile is above the triangle. One whose function falls is below it.
  const top = max(and(row0, igt(setup.e0PerRow, ZERO)), and(row1, igt(setup.e1PerRow, ZERO)));
  const last = splat(f32(rows - 1));
  const bottom = min(select(inegative(setup.e0PerRow), row0, last), select(inegative(setup.e1PerRow), row1, last));
  const from = max(max(ZERO, top), and(row2, igt(setup.e2PerRow, ZERO)));
  const to = min(min(last, bottom), select(inegative(setup.e2PerRow), row2, last));
  // Rounds inward, less 0.01 of a row against float rounding. The exact integer test still decides each sample.
  firstRows.store4(0, toInt(add(min(add(last, ONE), from), splat(0.49))));
  lastRows.store4(0, toInt(sub(max(splat(-1), to), splat(0.49))));
}

/**
 * Rasterizes a triangle over a box of cells of the tile: into the layers if it is transparent, else the depth buffer.
 * The box is a whole number of strips wide.
 */
export function fill(
  samples: SampleBuffer,
  setup: TriangleSetup,
  isTransparent: bool,
  left: i32,
  top: i32,
  columns: i32,
  rows: i32,
): void {
  for (let column = 0; column < columns; column += STRIP_WIDTH) {
    const lane = (column >> 2) & 3;
    if (lane === 0) findRows(setup, column, rows);
    const row = firstRows[lane];
    const count = lastRows[lane] - row + 1;
    if (count <= 0) continue;
    const across = isplat(column);
    const down = isplat(row);
    const e0 = iadd(setup.e0, iadd(imul(setup.e0PerColumn, across), imul(setup.e0PerRow, down)));
    const e1 = iadd(setup.e1, iadd(imul(setup.e1PerColumn, across), imul(setup.e1PerRow, down)));
    const e2 = iadd(setup.e2, iadd(imul(setup.e2PerColumn, across), imul(setup.e2PerRow, down)));
    const invW = madd(setup.invWPerColumn, toFloat(across), madd(setup.invWPerRow, toFloat(down), setup.invW));
    const first = (top + row) * samples.stride + left + column;
    if (isTransparent) fillTransparentStrip(samples, setup, first, count, e0, e1, e2, invW);
    else fillOpaqueStrip(samples, setup, first, count, e0, e1, e2, invW);
  }
}
