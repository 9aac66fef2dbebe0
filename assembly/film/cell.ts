// A cell is four samples of the visibility buffer, one to a SIMD lane.
//
//   byte 0                          16                              32
//        ┌──────┬──────┬──────┬──────┬──────┬──────┬──────┬──────┐
//        │  0   │  1   │  2   │  3   │  0   │  1   │  2   │  3   │
//        └──────┴──────┴──────┴──────┴──────┴──────┴──────┴──────┘
//         invW: f32, 0 if empty       triangles: i32, −1 if empty
//
// Where the lanes are on the screen (scene/grid.ts):
//
//   ┌─────────┐  4, 16 or 64 samples a pixel:     ┌───┬───┬───┬───┐  1 sample a pixel:
//   │   0     │  a rotated grid on a pixel,       │ 0 │ 1 │ 2 │ 3 │  the centres of four pixels
//   │       1 │  a quarter of one,                └───┴───┴───┴───┘
//   │ 2       │  or a sixteenth
//   │     3   │
//   └─────────┘
//
// Depth is stored as invW: 1/w in perspective, and a linear function of distance in an orthographic view. Either way
// it is positive, linear on the screen, and larger for nearer points.

import { gt, isplat, max, select, ZERO } from "../math/simd";

/** Negative, so `bitmask(cell.triangles)` has a bit for each empty sample. */
export const NO_TRIANGLE = -1;

@unmanaged
export class Cell {
  invW: v128;
  triangles: v128;

  @inline get next(): Cell {
    return changetype<Cell>(changetype<usize>(this) + offsetof<Cell>());
  }

  @inline after(cells: i32): Cell {
    return changetype<Cell>(changetype<usize>(this) + usize(cells) * offsetof<Cell>());
  }

  /** Keeps the nearer triangle at each sample, or on a tie the one already there. Pass an invW of 0 where uncovered. */
  @inline depthTest(invW: v128, triangle: v128): void {
    const stored = this.invW;
    this.triangles = select(gt(invW, stored), triangle, this.triangles);
    this.invW = max(stored, invW);
  }

  @inline clear(): void {
    this.invW = ZERO;
    this.triangles = isplat(NO_TRIANGLE);
  }
}
