// Whether the camera's rays through a rectangle of the picture can hit anything at all.
import { bvh, entryFace, Node, STACK_SIZE } from "../bvh/tree";
import { Ints, Records } from "../math/arrays";
import { splatW, splatX, splatY, splatZ, xOf, yOf, zOf } from "../math/lanes";
import { add, and, bitmask, dot3, ge, ZERO } from "../math/simd";
import { SUBPIXELS } from "../scene/grid";
import { LinearForm, View } from "../scene/view";

/** Sides move out by this share of their terms, for rounding. Coordinates are at most about 1. */
const ROUNDING = 1e-6;

/** The beam is where a·x + b·y + c·z + d ≥ 0 for each of its four sides. */
@unmanaged
class Side {
  plane: v128;

  /** The side on which `sign` · (`axis` / W − `limit`) is positive. */
  set(axis: LinearForm, W: LinearForm, limit: f64, sign: f64): void {
    const a = sign * (axis.a - limit * W.a);
    const b = sign * (axis.b - limit * W.b);
    const c = sign * (axis.c - limit * W.c);
    const d = sign * (axis.d - limit * W.d);
    const scale = 1 / (abs(a) + abs(b) + abs(c) + abs(d));
    this.plane = f32x4(f32(a * scale), f32(b * scale), f32(c * scale), f32(d * scale + ROUNDING));
  }

  /** A mask of the boxes whose innermost corner is inside. */
  @inline admits(node: Node): v128 {
    const plane = this.plane;
    const x = node.face(entryFace(0, -xOf(plane)));
    const y = node.face(entryFace(1, -yOf(plane)));
    const z = node.face(entryFace(2, -zOf(plane)));
    return ge(add(dot3(x, y, z, splatX(plane), splatY(plane), splatZ(plane)), splatW(plane)), ZERO);
  }
}

const sides = changetype<Records<Side>>(memory.data(4 * offsetof<Side>(), 16));
const waiting = changetype<Ints>(memory.data(4 * STACK_SIZE, 16));

/** The rectangle is in cells of the grid. */
export function frustumMayHit(view: View, column: i32, row: i32, columns: i32, rows: i32): bool {
  const grid = view.grid;
  const left = f64(column << grid.columnShift) - 0.5 * SUBPIXELS * grid.width;
  const top = f64(row << grid.rowShift) - 0.5 * SUBPIXELS * grid.height;
  sides[0].set(view.X, view.W, left, 1);
  sides[1].set(view.X, view.W, left + (columns << grid.columnShift), -1);
  sides[2].set(view.Y, view.W, top, 1);
  sides[3].set(view.Y, view.W, top + (rows << grid.rowShift), -1);

  waiting[0] = 0;
  for (let count = 1; count > 0; ) {
    const node = bvh.nodes[waiting[--count]];
    const isInside = and(
      and(sides[0].admits(node), sides[1].admits(node)),
      and(sides[2].admits(node), sides[3].admits(node)),
    );
    let lanes = bitmask(and(isInside, ge(node.highX, node.lowX)));
    if ((lanes & bitmask(node.childLanes)) !== 0) return true;
    for (; lanes !== 0; lanes &= lanes - 1) waiting[count++] = node.children[ctz(lanes)];
  }
  return false;
}
