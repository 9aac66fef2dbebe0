// Sets up a large triangle for one tile, in 64-bit integers, so that `fill` can step it in 32.
//
// A large triangle's edge functions overflow 32 bits. But from cell to cell they change by a multiple of the cell's
// height, 2^rowShift, so their low `rowShift` bits never change and cannot affect the sign. Shifting those bits out is
// exact. What is left is clamped to ±2³⁰, which also keeps its sign throughout the tile.

import { SampleBuffer } from "../film/sample-buffer";
import { fitInvW } from "../geometry/screen";
import { intX, intY } from "../math/lanes";
import { ALL_LANES, bitmask, iadd, imul, ishr, isplat, madd, splat, toFloat } from "../math/simd";
import { Grid } from "../scene/grid";
import { LinearForm } from "../scene/view";
import { LargeTriangle } from "./bins";
import { fill, STRIP_WIDTH, TriangleSetup } from "./fill";

/** No tile is wide enough to change the sign of a value this large. */
const MAX_EDGE_VALUE: i64 = 1 << 30;

// Scratch space.
const plane = changetype<LinearForm>(memory.data(offsetof<LinearForm>(), 8));
const setup = changetype<TriangleSetup>(memory.data(offsetof<TriangleSetup>(), 16));

/** An edge function, shifted right by `rowShift`, at the samples of the cell whose corner is (boxX, boxY). @inline */
function edgeAtSamples(grid: Grid, from: v128, to: v128, boxX: i32, boxY: i32): v128 {
  const A = intY(from) - intY(to);
  const B = intX(to) - intX(from);
  const isTopLeft = A > 0 || (A === 0 && B > 0);
  const atCorner = i64(A) * i64(boxX - intX(from)) + i64(B) * i64(boxY - intY(from)) - (isTopLeft ? 0 : 1);
  // Samples lie on eighths of a cell, so three bits below the cell are all that can carry.
  const eighths = grid.rowShift - 3;
  const toSamples = iadd(imul(isplat(A), ishr(grid.sampleX, eighths)), imul(isplat(B), ishr(grid.sampleY, eighths)));
  const whole = i32(max(-MAX_EDGE_VALUE, min(atCorner >> grid.rowShift, MAX_EDGE_VALUE)));
  return iadd(isplat(whole), ishr(iadd(toSamples, isplat(i32(atCorner >> eighths) & 7)), 3));
}

/** Whether a whole box is outside an edge. @inline */
function isBoxOutside(e: v128, perColumn: v128, perRow: v128, columns: i32, rows: i32): bool {
  const maxIncrease = max(intX(perColumn), 0) * (columns - 1) + max(intX(perRow), 0) * (rows - 1);
  return bitmask(iadd(e, isplat(maxIncrease))) === ALL_LANES;
}

function setUpInvW(grid: Grid, a: v128, b: v128, c: v128, boxX: i32, boxY: i32, out: TriangleSetup): void {
  fitInvW(plane, a, b, c);
  const perX = plane.a;
  const perY = plane.b;
  const atCorner = splat(f32(plane.at(boxX, boxY, 0)));
  out.invW = madd(splat(f32(perX)), toFloat(grid.sampleX), madd(splat(f32(perY)), toFloat(grid.sampleY), atCorner));
  out.invWPerColumn = splat(f32(perX * f64(1 << grid.columnShift)));
  out.invWPerRow = splat(f32(perY * f64(1 << grid.rowShift)));
}

/** Rasterizes the part of a large triangle that is in the tile. */
export function drawLargeTriangle(samples: SampleBuffer, large: LargeTriangle, isTransparent: bool): void {
  const grid = samples.grid;
  const left = max(large.firstColumn, samples.firstColumn) & -STRIP_WIDTH;
  const top = max(large.firstRow, samples.firstRow);
  const right = min(large.lastColumn + 1, samples.firstColumn + samples.columns);
  const columns = (right - left + STRIP_WIDTH - 1) & -STRIP_WIDTH;
  const rows = min(large.lastRow + 1, samples.firstRow + samples.rows) - top;
  const boxX = left << grid.columnShift;
  const boxY = top << grid.rowShift;
  const aspectBits = grid.columnShift - grid.rowShift;
  const a = large.a;
  const b = large.b;
  const c = large.c;

  setup.e0 = edgeAtSamples(grid, a, b, boxX, boxY);
  setup.e1 = edgeAtSamples(grid, b, c, boxX, boxY);
  setup.e2 = edgeAtSamples(grid, c, a, boxX, boxY);
  setup.e0PerColumn = isplat((intY(a) - intY(b)) << aspectBits);
  setup.e1PerColumn = isplat((intY(b) - intY(c)) << aspectBits);
  setup.e2PerColumn = isplat((intY(c) - intY(a)) << aspectBits);
  setup.e0PerRow = isplat(intX(b) - intX(a));
  setup.e1PerRow = isplat(intX(c) - intX(b));
  setup.e2PerRow = isplat(intX(a) - intX(c));
  if (isBoxOutside(setup.e0, setup.e0PerColumn, setup.e0PerRow, columns, rows)) return;
  if (isBoxOutside(setup.e1, setup.e1PerColumn, setup.e1PerRow, columns, rows)) return;
  if (isBoxOutside(setup.e2, setup.e2PerColumn, setup.e2PerRow, columns, rows)) return;

  setUpInvW(grid, a, b, c, boxX, boxY, setup);
  setup.triangle = isplat(large.triangle);
  fill(samples, setup, isTransparent, left - samples.firstColumn, top - samples.firstRow, columns, rows);
}
