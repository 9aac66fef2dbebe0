// Screen vertices and bounding boxes of four triangles at once, one triangle to a lane.

import { Vectors } from "../math/arrays";
import { wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { iadd, imax, imin, ishr, isplat, isub } from "../math/simd";
import { Grid } from "../scene/grid";
import { world } from "../scene/world";

/** The same corner of four triangles: four screen vertices, transposed. x and y are integers, in sub-pixels. */
@unmanaged
export class Corner {
  x: v128;
  y: v128;
  invW: v128;
  outcode: v128;

  @inline set(a: v128, b: v128, c: v128, d: v128): void {
    this.x = xsOf(a, b, c, d);
    this.y = ysOf(a, b, c, d);
    this.invW = zsOf(a, b, c, d);
    this.outcode = wsOf(a, b, c, d);
  }
}

/** Gathers the corners of triangles `t0` to `t3` into `p0`, `p1` and `p2`. @inline */
export function loadCorners(
  projected: Vectors,
  t0: i32,
  t1: i32,
  t2: i32,
  t3: i32,
  p0: Corner,
  p1: Corner,
  p2: Corner,
): void {
  const p = world.corners(t0);
  const q = world.corners(t1);
  const r = world.corners(t2);
  const s = world.corners(t3);
  p0.set(projected[p[0]], projected[q[0]], projected[r[0]], projected[s[0]]);
  p1.set(projected[p[1]], projected[q[1]], projected[r[1]], projected[s[1]]);
  p2.set(projected[p[2]], projected[q[2]], projected[r[2]], projected[s[2]]);
}

/** @inline */
export function imin3(a: v128, b: v128, c: v128): v128 {
  return imin(imin(a, b), c);
}
/** @inline */
export function imax3(a: v128, b: v128, c: v128): v128 {
  return imax(imax(a, b), c);
}

// The first and last cells with a sample inside a bound: `Grid.firstColumn` and the like, four-wide and not clamped.

/** @inline */
export function firstColumns(grid: Grid, x: v128): v128 {
  return ishr(iadd(x, isplat((1 << grid.columnShift) - 1 - grid.lastSampleX)), grid.columnShift);
}
/** @inline */
export function lastColumns(grid: Grid, x: v128): v128 {
  return ishr(isub(x, isplat(grid.firstSampleX)), grid.columnShift);
}
/** @inline */
export function firstRows(grid: Grid, y: v128): v128 {
  return ishr(iadd(y, isplat((1 << grid.rowShift) - 1 - grid.lastSampleY)), grid.rowShift);
}
/** @inline */
export function lastRows(grid: Grid, y: v128): v128 {
  return ishr(isub(y, isplat(grid.firstSampleY)), grid.rowShift);
}
