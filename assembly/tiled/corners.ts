import { Vectors } from "../math/arrays";
import { wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { iadd, imax, imin, ishr, isplat, isub } from "../math/simd";
import { Grid } from "../scene/grid";
import { world } from "../scene/world";

/** One corner of four triangles, on the screen. */
@unmanaged
export class Corner {
  x: v128;
  y: v128;
  nearness: v128;
  outcode: v128;

  @inline load(projected: Vectors, corner: i32, t0: i32, t1: i32, t2: i32, t3: i32): void {
    const a = projected[world.vertex(t0, corner)];
    const b = projected[world.vertex(t1, corner)];
    const c = projected[world.vertex(t2, corner)];
    const d = projected[world.vertex(t3, corner)];
    this.x = xsOf(a, b, c, d);
    this.y = ysOf(a, b, c, d);
    this.nearness = zsOf(a, b, c, d);
    this.outcode = wsOf(a, b, c, d);
  }
}

export const p0 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
export const p1 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
export const p2 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));

/** Loads four triangles into `p0`, `p1` and `p2`. @inline */
export function loadCorners(projected: Vectors, t0: i32, t1: i32, t2: i32, t3: i32): void {
  p0.load(projected, 0, t0, t1, t2, t3);
  p1.load(projected, 1, t0, t1, t2, t3);
  p2.load(projected, 2, t0, t1, t2, t3);
}

/** @inline */
export function least(a: v128, b: v128, c: v128): v128 {
  return imin(imin(a, b), c);
}
/** @inline */
export function most(a: v128, b: v128, c: v128): v128 {
  return imax(imax(a, b), c);
}

// `Grid`'s cell ranges for four triangles, not yet limited to the picture.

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
