// The bounding volume hierarchy over the world. A node holds four boxes and a leaf four triangles, a lane each.
import { Floats, Ints, lanesOf, Records } from "../math/arrays";
import { Vec3 } from "../math/vec3";

/** The root is at depth 1. */
export const MAX_DEPTH = 64;
/** Each step down a traversal leaves at most three siblings on the stack. */
export const STACK_SIZE = 3 * MAX_DEPTH + 4;
export const LEAF_SIZE = 4;

/**
 * 112 bytes. Each row is one vector.
 *
 *                   lane 0   lane 1   lane 2   lane 3
 *      0  lowX    ┌────────┬────────┬────────┬────────┐
 *     16  lowY    │        │        │        │   +∞   │
 *     32  lowZ    │ box of │ box of │ box of │        │  An unused lane has an
 *     48  highX   │ child  │ child  │ child  │        │  empty box.
 *     64  highY   │   0    │   1    │   2    │   −∞   │
 *     80  highZ   ├────────┼────────┼────────┼────────┤
 *     96  child   │   7    │   ~0   │   ~1   │   0    │  Node 7, leaf 0, leaf 1.
 *                 └────────┴────────┴────────┴────────┘
 */
@unmanaged
export class Node {
  lowX: v128;
  lowY: v128;
  lowZ: v128;
  highX: v128;
  highY: v128;
  highZ: v128;
  /** A node's index, or the complement of a leaf's. */
  childLanes: v128;

  @inline get low(): Vec3 {
    return changetype<Vec3>(this);
  }
  @inline get high(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Node>("highX"));
  }
  @inline get children(): Ints {
    return lanesOf<Node, i32>(this, offsetof<Node>("childLanes"));
  }

  /** The planes of one face of the boxes, as chosen by `nearFace` or `farFace`. */
  @inline face(offset: usize): v128 {
    return v128.load(changetype<usize>(this) + offset);
  }
  /** One box's plane, in every lane. */
  @inline faceOf(offset: usize, lane: i32): v128 {
    return v128.load32_splat(changetype<usize>(this) + offset + (usize(lane) << 2));
  }
}

/** The byte offset, in a node, of the face through which a ray with this direction along an axis enters. @inline */
export function nearFace(axis: i32, direction: f32): usize {
  return usize(16 * (direction < 0 ? axis + 3 : axis));
}

/** The face through which it leaves. @inline */
export function farFace(axis: i32, direction: f32): usize {
  return usize(16 * (direction < 0 ? axis : axis + 3));
}

/**
 * A packet of four triangles with corners a, b and c, in 160 bytes.
 *
 *                      lane 0   lane 1   lane 2   lane 3
 *       0  ax ay az  ┌────────┬────────┬────────┬────────┐
 *      48  bx by bz  │  one triangle in each    │  NaN   │  No ray hits an unused lane.
 *      96  cx cy cz  ├────────┬────────┬────────┼────────┤
 *     144  triangle  │   12   │   40   │   41   │   41   │  Indices in the world.
 *                    └────────┴────────┴────────┴────────┘
 */
@unmanaged
export class Leaf {
  ax: v128;
  ay: v128;
  az: v128;
  bx: v128;
  by: v128;
  bz: v128;
  cx: v128;
  cy: v128;
  cz: v128;
  triangleLanes: v128;

  @inline get triangles(): Ints {
    return lanesOf<Leaf, i32>(this, offsetof<Leaf>("triangleLanes"));
  }
  @inline corner(corner: i32): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + usize(corner) * offsetof<Vec3>());
  }
  @inline coordinates(corner: i32, axis: i32): v128 {
    return v128.load(changetype<usize>(this) + (usize(axis) << 4) + usize(corner) * offsetof<Vec3>());
  }
  @inline coordinate(corner: i32, axis: i32, lane: i32): f32 {
    return changetype<Floats>(this).from(lane)[12 * corner + 4 * axis];
  }
}

/** The first node is the root. */
@unmanaged
export class Bvh {
  nodes: Records<Node>;
  leaves: Records<Leaf>;
}

export const bvh = changetype<Bvh>(memory.data(offsetof<Bvh>(), 16));
