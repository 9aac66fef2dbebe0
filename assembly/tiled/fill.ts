// Scan conversion by edge functions (Pineda, "A Parallel Algorithm for Polygon Rasterization", 1988).
//
// An edge function e(x, y) = A·x + B·y + C is positive on the inner side of its edge, and a sample is covered where
// none of a triangle's three is negative. They are integers, so two triangles that share an edge never both cover a
// sample, and never both miss it. One vector holds a function's values at the four samples of a cell, and moving to
// the next cell is one addition.
//
// A triangle covers at most half of its bounding box, and a thin one far less. So for each row this file first solves
// the edge functions for the span of cells that can be covered, and then tests only those.

import { SampleBuffer } from "../film/sample-buffer";
import { intX, reduceMax, reduceMin, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import {
  add,
  andNot,
  div,
  iadd,
  igt,
  imax,
  imul,
  inegative,
  isplat,
  madd,
  mul,
  or,
  select,
  splat,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";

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
export function maskOutside(invW: v128, e0: v128, e1: v128, e2: v128): v128 {
  return andNot(invW, inegative(or(or(e0, e1), e2)));
}

/** Tests `count` cells of a row, from the cell at index `first`. @inline */
function fillSpan(
  samples: SampleBuffer,
  setup: TriangleSetup,
  isTransparent: bool,
  first: i32,
  count: i32,
  e0: v128,
  e1: v128,
  e2: v128,
  invW: v128,
): void {
  const e0PerColumn = setup.e0PerColumn;
  const e1PerColumn = setup.e1PerColumn;
  const e2PerColumn = setup.e2PerColumn;
  const invWPerColumn = setup.invWPerColumn;
  const triangle = setup.triangle;
  for (let index = first, cell = samples.cells[first]; index < first + count; index++, cell = cell.next) {
    const covered = maskOutside(invW, e0, e1, e2);
    if (isTransparent) samples.layers.insert(index, covered, triangle);
    else cell.depthTest(covered, triangle);
    e0 = iadd(e0, e0PerColumn);
    e1 = iadd(e1, e1PerColumn);
    e2 = iadd(e2, e2PerColumn);
    invW = add(invW, invWPerColumn);
  }
}

/** Finds each row's span of cells, and fills it. @inline */
function fillSpans(
  samples: SampleBuffer,
  setup: TriangleSetup,
  isTransparent: bool,
  left: i32,
  top: i32,
  columns: i32,
  rows: i32,
): void {
  let e0 = setup.e0;
  let e1 = setup.e1;
  let e2 = setup.e2;
  let invW = setup.invW;
  // Here a lane is an edge: its largest value among a cell's samples. Where that is negative, the cell is outside.
  let maxEdges = imax(
    imax(xsOf(e0, e1, e2, e2), ysOf(e0, e1, e2, e2)),
    imax(zsOf(e0, e1, e2, e2), wsOf(e0, e1, e2, e2)),
  );
  const perColumn = xsOf(setup.e0PerColumn, setup.e1PerColumn, setup.e2PerColumn, setup.e2PerColumn);
  const perRow = xsOf(setup.e0PerRow, setup.e1PerRow, setup.e2PerRow, setup.e2PerRow);
  const isLeftEdge = igt(perColumn, ZERO);
  const isRightEdge = inegative(perColumn);
  const toCrossing = div(splat(-1), toFloat(perColumn));
  const lastColumn = f32(columns - 1);

  for (let row = top; row < top + rows; row++) {
    const crossings = mul(toFloat(maxEdges), toCrossing);
    // Widen the span by 0.01 cell against float rounding. The exact integer test still decides each sample.
    const from = ceil(reduceMax(select(isLeftEdge, crossings, ZERO)) - 0.01);
    const to = floor(reduceMin(select(isRightEdge, crossings, splat(lastColumn))) + 0.01);
    if (from <= to) {
      const skipped = intX(toInt(splat(from)));
      const steps = isplat(skipped);
      fillSpan(
        samples,
        setup,
        isTransparent,
        row * samples.stride + left + skipped,
        intX(toInt(splat(to))) - skipped + 1,
        iadd(e0, imul(setup.e0PerColumn, steps)),
        iadd(e1, imul(setup.e1PerColumn, steps)),
        iadd(e2, imul(setup.e2PerColumn, steps)),
        madd(setup.invWPerColumn, splat(from), invW),
      );
    }
    maxEdges = iadd(maxEdges, perRow);
    e0 = iadd(e0, setup.e0PerRow);
    e1 = iadd(e1, setup.e1PerRow);
    e2 = iadd(e2, setup.e2PerRow);
    invW = add(invW, setup.invWPerRow);
  }
}

// Two compiled copies of `fillSpans`, so that the inner loop does not test `isTransparent`.

function fillOpaqueSpans(
  samples: SampleBuffer,
  setup: TriangleSetup,
  left: i32,
  top: i32,
  columns: i32,
  rows: i32,
): void {
  fillSpans(samples, setup, false, left, top, columns, rows);
}

function fillTransparentSpans(
  samples: SampleBuffer,
  setup: TriangleSetup,
  left: i32,
  top: i32,
  columns: i32,
  rows: i32,
): void {
  fillSpans(samples, setup, true, left, top, columns, rows);
}

/**
 * Rasterizes a triangle over a box of cells of the tile: into the layers if it is transparent, else the depth buffer.
 * @inline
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
  if (isTransparent) fillTransparentSpans(samples, setup, left, top, columns, rows);
  else fillOpaqueSpans(samples, setup, left, top, columns, rows);
}
