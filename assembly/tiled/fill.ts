// The inner loop: Pineda's edge functions, for the four samples of a cell at once.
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

/** A triangle over a box of cells. A sample is inside where none of e0, e1 and e2 is negative. */
@unmanaged
class Coverage {
  /** At the samples of the box's first cell. */
  e0: v128;
  e1: v128;
  e2: v128;
  nearness: v128;
  /** What a cell to the right, or down, adds to each. */
  e0PerColumn: v128;
  e1PerColumn: v128;
  e2PerColumn: v128;
  nearnessPerColumn: v128;
  e0PerRow: v128;
  e1PerRow: v128;
  e2PerRow: v128;
  nearnessPerRow: v128;
  triangle: v128;
  /** Whether it goes into the layers, and not the Z-buffer. */
  isLayered: bool;

  @inline setStart(triangle: v128, e0: v128, e1: v128, e2: v128, nearness: v128): void {
    this.triangle = triangle;
    this.e0 = e0;
    this.e1 = e1;
    this.e2 = e2;
    this.nearness = nearness;
  }

  @inline setPerColumn(e0: v128, e1: v128, e2: v128, nearness: v128): void {
    this.e0PerColumn = e0;
    this.e1PerColumn = e1;
    this.e2PerColumn = e2;
    this.nearnessPerColumn = nearness;
  }

  @inline setPerRow(e0: v128, e1: v128, e2: v128, nearness: v128): void {
    this.e0PerRow = e0;
    this.e1PerRow = e1;
    this.e2PerRow = e2;
    this.nearnessPerRow = nearness;
  }
}

export const coverage = changetype<Coverage>(memory.data(offsetof<Coverage>(), 16));

/** @inline */
export function inside(nearness: v128, e0: v128, e1: v128, e2: v128): v128 {
  return andNot(nearness, inegative(or(or(e0, e1), e2)));
}

/** @inline */
function fillRun(
  samples: SampleBuffer,
  isLayered: bool,
  first: i32,
  count: i32,
  e0: v128,
  e1: v128,
  e2: v128,
  nearness: v128,
): void {
  const e0PerColumn = coverage.e0PerColumn;
  const e1PerColumn = coverage.e1PerColumn;
  const e2PerColumn = coverage.e2PerColumn;
  const nearnessPerColumn = coverage.nearnessPerColumn;
  const triangle = coverage.triangle;
  for (let index = first, cell = samples.cells[first]; index < first + count; index++, cell = cell.next) {
    const covered = inside(nearness, e0, e1, e2);
    if (isLayered) samples.layers.insert(index, covered, triangle);
    else cell.depthTest(covered, triangle);
    e0 = iadd(e0, e0PerColumn);
    e1 = iadd(e1, e1PerColumn);
    e2 = iadd(e2, e2PerColumn);
    nearness = add(nearness, nearnessPerColumn);
  }
}

/** Solves each edge for the cells of a row that can be inside it, with a lane for each edge, and tests only those. @inline */
function fillSpans(samples: SampleBuffer, isLayered: bool, left: i32, top: i32, columns: i32, rows: i32): void {
  let e0 = coverage.e0;
  let e1 = coverage.e1;
  let e2 = coverage.e2;
  let nearness = coverage.nearness;
  let deepest = imax(
    imax(xsOf(e0, e1, e2, e2), ysOf(e0, e1, e2, e2)),
    imax(zsOf(e0, e1, e2, e2), wsOf(e0, e1, e2, e2)),
  );
  const perColumn = xsOf(coverage.e0PerColumn, coverage.e1PerColumn, coverage.e2PerColumn, coverage.e2PerColumn);
  const perRow = xsOf(coverage.e0PerRow, coverage.e1PerRow, coverage.e2PerRow, coverage.e2PerRow);
  const isLeftEdge = igt(perColumn, ZERO);
  const isRightEdge = inegative(perColumn);
  const toCrossing = div(splat(-1), toFloat(perColumn));
  const lastColumn = f32(columns - 1);

  for (let row = top; row < top + rows; row++) {
    const crossings = mul(toFloat(deepest), toCrossing);
    // The spare hundredth of a cell covers rounding; the integer test has the last word.
    const from = ceil(reduceMax(select(isLeftEdge, crossings, ZERO)) - 0.01);
    const to = floor(reduceMin(select(isRightEdge, crossings, splat(lastColumn))) + 0.01);
    if (from <= to) {
      const skipped = intX(toInt(splat(from)));
      const steps = isplat(skipped);
      fillRun(
        samples,
        isLayered,
        row * samples.stride + left + skipped,
        intX(toInt(splat(to))) - skipped + 1,
        iadd(e0, imul(coverage.e0PerColumn, steps)),
        iadd(e1, imul(coverage.e1PerColumn, steps)),
        iadd(e2, imul(coverage.e2PerColumn, steps)),
        madd(coverage.nearnessPerColumn, splat(from), nearness),
      );
    }
    deepest = iadd(deepest, perRow);
    e0 = iadd(e0, coverage.e0PerRow);
    e1 = iadd(e1, coverage.e1PerRow);
    e2 = iadd(e2, coverage.e2PerRow);
    nearness = add(nearness, coverage.nearnessPerRow);
  }
}

function fillOpaqueSpans(samples: SampleBuffer, left: i32, top: i32, columns: i32, rows: i32): void {
  fillSpans(samples, false, left, top, columns, rows);
}

function fillLayeredSpans(samples: SampleBuffer, left: i32, top: i32, columns: i32, rows: i32): void {
  fillSpans(samples, true, left, top, columns, rows);
}

/** Draws `coverage` over a box of the region's cells. @inline */
export function fill(samples: SampleBuffer, left: i32, top: i32, columns: i32, rows: i32): void {
  if (coverage.isLayered) fillLayeredSpans(samples, left, top, columns, rows);
  else fillOpaqueSpans(samples, left, top, columns, rows);
}
