// Sets up a large triangle for one tile, in 64-bit integers.
//
// From cell to cell an edge function changes by a multiple of the cell's height, so its low bits never change its
// sign. Shifting them out leaves values that step exactly in 32 bits.

import { SampleBuffer } from "../film/sample-buffer";
import { fitInvW } from "../geometry/screen";
import { intX, intY } from "../math/lanes";
import { ALL_LANES, bitmask, iadd, imul, ishr, isplat, madd, splat, toFloat } from "../math/simd";
import { Grid } from "../scene/grid";
import { LinearForm } from "../scene/view";
import { LargeTriangle } from "./bins";
import { coverage, fill } from "./fill";

/** No tile is wide enough to change the sign of a value this large. */
const FAR_FROM_EDGE: i64 = 1 << 30;

/** @inline */
function edgeAtSamples(grid: Grid, from: v128, to: v128, boxX: i32, boxY: i32): v128 {
  const A = intY(from) - intY(to);
  const B = intX(to) - intX(from);
  const isTopLeft = A > 0 || (A === 0 && B > 0);
  const atCorner = i64(A) * i64(boxX - intX(from)) + i64(B) * i64(boxY - intY(from)) - (isTopLeft ? 0 : 1);
  // Samples lie on eighths of a cell, so three bits below the cell are all that can carry.
  const eighths = grid.rowShift - 3;
  const toSamples = iadd(imul(isplat(A), ishr(grid.sampleX, eighths)), imul(isplat(B), ishr(grid.sampleY, eighths)));
  const whole = i32(max(-FAR_FROM_EDGE, min(atCorner >> grid.rowShift, FAR_FROM_EDGE)));
  return iadd(isplat(whole), ishr(iadd(toSamples, isplat(i32(atCorner >> eighths) & 7)), 3));
}

/** Whether a whole box is outside an edge. @inline */
function misses(e: v128, perColumn: v128, perRow: v128, columns: i32, rows: i32): bool {
  const gain = max(intX(perColumn), 0) * (columns - 1) + max(intX(perRow), 0) * (rows - 1);
  return bitmask(iadd(e, isplat(gain))) === ALL_LANES;
}

const plane = changetype<LinearForm>(memory.data(offsetof<LinearForm>(), 8));

function setUpNearness(grid: Grid, a: v128, b: v128, c: v128, boxX: i32, boxY: i32): void {
  fitInvW(plane, a, b, c);
  const perX = plane.a;
  const perY = plane.b;
  const atCorner = splat(f32(plane.at(boxX, boxY, 0)));
  coverage.nearness = madd(
    splat(f32(perX)),
    toFloat(grid.sampleX),
    madd(splat(f32(perY)), toFloat(grid.sampleY), atCorner),
  );
  coverage.nearnessPerColumn = splat(f32(perX * f64(1 << grid.columnShift)));
  coverage.nearnessPerRow = splat(f32(perY * f64(1 << grid.rowShift)));
}

/** Sets up `coverage` and draws it. */
export function drawLargeTriangle(samples: SampleBuffer, piece: LargeTriangle): void {
  const grid = samples.grid;
  const left = max(piece.firstColumn, samples.firstColumn);
  const top = max(piece.firstRow, samples.firstRow);
  const columns = min(piece.lastColumn + 1, samples.firstColumn + samples.columns) - left;
  const rows = min(piece.lastRow + 1, samples.firstRow + samples.rows) - top;
  const boxX = left << grid.columnShift;
  const boxY = top << grid.rowShift;
  const aspectBits = grid.columnShift - grid.rowShift;
  const a = piece.a;
  const b = piece.b;
  const c = piece.c;

  coverage.e0 = edgeAtSamples(grid, a, b, boxX, boxY);
  coverage.e1 = edgeAtSamples(grid, b, c, boxX, boxY);
  coverage.e2 = edgeAtSamples(grid, c, a, boxX, boxY);
  coverage.e0PerColumn = isplat((intY(a) - intY(b)) << aspectBits);
  coverage.e1PerColumn = isplat((intY(b) - intY(c)) << aspectBits);
  coverage.e2PerColumn = isplat((intY(c) - intY(a)) << aspectBits);
  coverage.e0PerRow = isplat(intX(b) - intX(a));
  coverage.e1PerRow = isplat(intX(c) - intX(b));
  coverage.e2PerRow = isplat(intX(a) - intX(c));
  if (misses(coverage.e0, coverage.e0PerColumn, coverage.e0PerRow, columns, rows)) return;
  if (misses(coverage.e1, coverage.e1PerColumn, coverage.e1PerRow, columns, rows)) return;
  if (misses(coverage.e2, coverage.e2PerColumn, coverage.e2PerRow, columns, rows)) return;

  setUpNearness(grid, a, b, c, boxX, boxY);
  coverage.triangle = isplat(piece.triangle);
  fill(samples, left - samples.firstColumn, top - samples.firstRow, columns, rows);
}
