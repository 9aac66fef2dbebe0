// Takes a ray through the BVH, with the slab test on four boxes at a time.
import { Floats, Ints } from "../math/arrays";
import { splatX, splatY, splatZ, xOf, yOf, zOf } from "../math/lanes";
import { bitmask, div, ge, max, min, mul, ONE, splat, sub, times, ZERO } from "../math/simd";
import { Ray } from "./ray";
import { bvh, farFace, Leaf, nearFace, STACK_SIZE } from "./tree";

/** What a traversal does with the triangles that it finds. */
export interface HitVisitor {
  /** Called with t > 0, in no set order, and perhaps past `ray.tMax`. It may lower `ray.tMax`. True ends the search. */
  anyHit(ray: Ray, triangle: i32, t: f32, isBackFace: bool): bool;
}

/** tFar is scaled by this, so that rounding never loses a box: Ize, "Robust BVH Ray Traversal" (2013). */
export const FAR_SCALE: f32 = 1.000001;
/** Used in place of 1/0, which would give NaN for a ray in the plane of a box's face. */
const MAX_INV_D: f32 = 1e30;

// The children still to visit, and the t at which the ray enters each.
const stack = changetype<Ints>(memory.data(4 * STACK_SIZE, 16));
const stackTNear = changetype<Floats>(memory.data(4 * STACK_SIZE, 16));
const tNearLanes = changetype<Floats>(memory.data(16, 16));
/** There is one stack, so a visitor cannot start another traversal. The debug build checks this. */
let isInVisitor = false;

/** @inline */
export function inverseDirection(ray: Ray): v128 {
  return max(splat(-MAX_INV_D), min(splat(MAX_INV_D), div(ONE, ray.D)));
}

/**
 * Shows the visitor every triangle that the ray hits. `isFrontToBack` visits nearer boxes first, which saves work if
 * the visitor shortens the ray.
 * @inline
 */
export function traverse<Visitor extends HitVisitor>(ray: Ray, visitor: Visitor, isFrontToBack: bool): void {
  if (!ASC_NO_ASSERT) assert(!isInVisitor, "a visitor started a traversal");
  const O = ray.O;
  const invD = inverseDirection(ray);
  const nearX = nearFace(0, xOf(invD));
  const nearY = nearFace(1, yOf(invD));
  const nearZ = nearFace(2, zOf(invD));
  const farX = farFace(0, xOf(invD));
  const farY = farFace(1, yOf(invD));
  const farZ = farFace(2, zOf(invD));
  const x = splatX(O);
  const y = splatY(O);
  const z = splatZ(O);
  const invX = splatX(invD);
  const invY = splatY(invD);
  const invZ = splatZ(invD);

  for (let child = 0, top = 0; ; ) {
    if (child >= 0) {
      const node = bvh.nodes[child];
      const tNear = max(
        max(mul(sub(node.face(nearX), x), invX), mul(sub(node.face(nearY), y), invY)),
        max(mul(sub(node.face(nearZ), z), invZ), ZERO),
      );
      const tFar = min(
        min(mul(sub(node.face(farX), x), invX), mul(sub(node.face(farY), y), invY)),
        min(mul(sub(node.face(farZ), z), invZ), splat(ray.tMax)),
      );
      let lanes = bitmask(ge(times(tFar, FAR_SCALE), tNear));
      if (lanes !== 0) {
        child = node.children[ctz(lanes)];
        if ((lanes & (lanes - 1)) === 0) continue;
        if (!ASC_NO_ASSERT) assert(top + popcnt(lanes) <= STACK_SIZE, "the traversal stack is full");
        if (isFrontToBack) tNearLanes.store4(0, tNear);
        for (const bottom = top; lanes !== 0; lanes &= lanes - 1) {
          if (isFrontToBack) pushSorted(bottom, top, node.children[ctz(lanes)], tNearLanes[ctz(lanes)]);
          else stack[top] = node.children[ctz(lanes)];
          top++;
        }
      }
    } else {
      const leaf = bvh.leaves[~child];
      for (let lanes = ray.intersectLeaf(leaf); lanes !== 0; lanes &= lanes - 1) {
        if (reportHit<Visitor>(ray, leaf, ctz(lanes), visitor)) return;
      }
    }
    while (isFrontToBack && top > 0 && stackTNear[top - 1] > ray.tMax * FAR_SCALE) top--;
    if (top === 0) return;
    child = stack[--top];
  }
}

/** An insertion sort of the stack above `bottom`, with the nearest on top. @inline */
function pushSorted(bottom: i32, top: i32, child: i32, tNear: f32): void {
  let slot = top;
  for (; slot > bottom && stackTNear[slot - 1] < tNear; slot--) {
    stack[slot] = stack[slot - 1];
    stackTNear[slot] = stackTNear[slot - 1];
  }
  stack[slot] = child;
  stackTNear[slot] = tNear;
}

/**
 * Finds t on the plane of one triangle, and calls the visitor if it is positive. In doubles, its sign is right however
 * near the plane the ray starts, and coplanar triangles get the same t.
 * @inline
 */
export function reportHit<Visitor extends HitVisitor>(ray: Ray, leaf: Leaf, lane: i32, visitor: Visitor): bool {
  const x = f64(leaf.coordinate(0, 0, lane));
  const y = f64(leaf.coordinate(0, 1, lane));
  const z = f64(leaf.coordinate(0, 2, lane));
  const ux = leaf.coordinate(1, 0, lane) - x;
  const uy = leaf.coordinate(1, 1, lane) - y;
  const uz = leaf.coordinate(1, 2, lane) - z;
  const vx = leaf.coordinate(2, 0, lane) - x;
  const vy = leaf.coordinate(2, 1, lane) - y;
  const vz = leaf.coordinate(2, 2, lane) - z;
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  const nz = ux * vy - uy * vx;
  const nDotD = nx * ray.direction[0] + ny * ray.direction[1] + nz * ray.direction[2];
  const t = f32((nx * (x - ray.origin[0]) + ny * (y - ray.origin[1]) + nz * (z - ray.origin[2])) / nDotD);
  if (!(t > 0)) return false;
  if (!ASC_NO_ASSERT) isInVisitor = true;
  const isDone = visitor.anyHit(ray, leaf.triangles[lane], t, nDotD > 0);
  if (!ASC_NO_ASSERT) isInVisitor = false;
  return isDone;
}
