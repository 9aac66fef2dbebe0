// Frustum culling against the BVH: whether the camera rays through a rectangle of the picture can hit anything.
import { bvh, Node, nearFace, STACK_SIZE } from "../bvh/tree";
import { Ints, Records } from "../math/arrays";
import { splatW, splatX, splatY, splatZ, xOf, yOf, zOf } from "../math/lanes";
import { add, and, bitmask, dot3, ge, ZERO } from "../math/simd";
import { SUBPIXELS } from "../scene/grid";
import { LinearForm, View } from "../scene/view";

/** Normalised planes move outward by this much, to cover rounding. Coordinates are at most about 1. */
const ROUNDING = 1e-6;

/** One of four side planes. The frustum is where a·x + b·y + c·z + d ≥ 0 for each. */
@unmanaged
class FrustumPlane {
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

  /** A mask of the boxes that reach the inner side, judged by their corner furthest along the normal. */
  @inline overlaps(node: Node): v128 {
    const plane = this.plane;
    const x = node.face(nearFace(0, -xOf(plane)));
    const y = node.face(nearFace(1, -yOf(plane)));
    const z = node.face(nearFace(2, -zOf(plane)));
    return ge(add(dot3(x, y, z, splatX(plane), splatY(plane), splatZ(plane)), splatW(plane)), ZERO);
  }
}

const planes = changetype<Records<FrustumPlane>>(memory.data(4 * offsetof<FrustumPlane>(), 16));
const stack = changetype<Ints>(memory.data(4 * STACK_SIZE, 16));

/** The rectangle is in cells of the grid. */
export function frustumMayHit(view: View, column: i32, row: i32, columns: i32, rows: i32): bool {
  const grid = view.grid;
  const left = f64(column << grid.columnShift) - 0.5 * SUBPIXELS * grid.width;
  const top = f64(row << grid.rowShift) - 0.5 * SUBPIXELS * grid.height;
  planes[0].set(view.X, view.W, left, 1);
  planes[1].set(view.X, view.W, left + (columns << grid.columnShift), -1);
  planes[2].set(view.Y, view.W, top, 1);
  planes[3].set(view.Y, view.W, top + (rows << grid.rowShift), -1);

  stack[0] = 0;
  for (let count = 1; count > 0; ) {
    const node = bvh.nodes[stack[--count]];
    const isInside = and(
      and(planes[0].overlaps(node), planes[1].overlaps(node)),
      and(planes[2].overlaps(node), planes[3].overlaps(node)),
    );
    let lanes = bitmask(and(isInside, ge(node.highX, node.lowX)));
    // A leaf has its sign bit set.
    if ((lanes & bitmask(node.childLanes)) !== 0) return true;
    for (; lanes !== 0; lanes &= lanes - 1) stack[count++] = node.children[ctz(lanes)];
  }
  return false;
}
