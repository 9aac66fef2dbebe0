// Takes four rays through the BVH together, a ray to a lane: Wald and others, "Interactive Rendering with Coherent Ray
// Tracing" (2001). Neighbouring rays visit nearly the same nodes, so they share each node's reads and branches, which
// cost more than its arithmetic. Each ray still meets only the leaves that it would meet alone.

import { Floats, Ints, Records, Vectors } from "../math/arrays";
import { intX, splatY, xOf, yOf, zOf } from "../math/lanes";
import {
  and,
  anyTrue,
  bitmask,
  ge,
  ILANE_INDICES,
  ieq,
  igt,
  isplat,
  lt,
  max,
  min,
  mul,
  or,
  select,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { Ray } from "./ray";
import { FAR_SCALE, HitVisitor, inverseDirection, reportHit } from "./traverse";
import { bvh, farFace, Node, nearFace, STACK_SIZE } from "./tree";

// The children still to visit, the t at which each ray enters them, or NaN if it misses.
const stack = changetype<Ints>(memory.data(4 * STACK_SIZE, 16));
const stackTNears = changetype<Vectors>(memory.data(16 * STACK_SIZE, 16));
const O = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const invD = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
/** Negative for a ray that has finished. */
const tMaxes = changetype<Floats>(memory.data(16, 16));

/** `traverse`, for the rays in `lanes`, each with its own visitor. @inline */
export function traversePacket<Visitor extends HitVisitor>(
  rays: Records<Ray>,
  visitors: Records<Visitor>,
  lanes: i32,
  isFrontToBack: bool,
): void {
  O.gather(rays[0].O, rays[1].O, rays[2].O, rays[3].O);
  invD.gather(
    inverseDirection(rays[0]),
    inverseDirection(rays[1]),
    inverseDirection(rays[2]),
    inverseDirection(rays[3]),
  );
  // Only rays that point into the same octant enter boxes through the same faces.
  while (lanes !== 0) {
    const leader = ctz(lanes);
    const octant = lanes & sameSign(invD.x, leader) & sameSign(invD.y, leader) & sameSign(invD.z, leader);
    lanes ^= octant;
    const isActive = igt(and(isplat(octant), i32x4(1, 2, 4, 8)), ZERO);
    tMaxes.store4(0, select(isActive, f32x4(rays[0].tMax, rays[1].tMax, rays[2].tMax, rays[3].tMax), splat(-1)));
    traverseOctant<Visitor>(rays, visitors, inverseDirection(rays[leader]), isFrontToBack);
  }
}

/** @inline */
function sameSign(values: v128, lane: i32): i32 {
  const negative = bitmask(lt(values, ZERO));
  return (negative >> lane) & 1 ? negative : ~negative;
}

/** @inline */
function traverseOctant<Visitor extends HitVisitor>(
  rays: Records<Ray>,
  visitors: Records<Visitor>,
  signs: v128,
  isFrontToBack: bool,
): void {
  const nearX = nearFace(0, xOf(signs));
  const nearY = nearFace(1, yOf(signs));
  const nearZ = nearFace(2, zOf(signs));
  const farX = farFace(0, xOf(signs));
  const farY = farFace(1, yOf(signs));
  const farZ = farFace(2, zOf(signs));
  stack[0] = 0;
  stackTNears[0] = ZERO;

  for (let top = 1; top > 0; ) {
    const child = stack[--top];
    const tMax = tMaxes.load4(0);
    const live = bitmask(ge(times(tMax, FAR_SCALE), stackTNears[top]));
    if (live === 0) continue;
    if (child < 0) {
      visitLeaf<Visitor>(~child, rays, visitors, live);
      continue;
    }
    if (!ASC_NO_ASSERT) assert(top + 4 <= STACK_SIZE, "the traversal stack is full");
    const node = bvh.nodes[child];
    const bottom = top;
    for (let lane = 0; lane < 4; lane++) {
      const tNear = max(
        max(tOfFace(node, nearX, lane, O.x, invD.x), tOfFace(node, nearY, lane, O.y, invD.y)),
        max(tOfFace(node, nearZ, lane, O.z, invD.z), ZERO),
      );
      const tFar = min(
        min(tOfFace(node, farX, lane, O.x, invD.x), tOfFace(node, farY, lane, O.y, invD.y)),
        min(tOfFace(node, farZ, lane, O.z, invD.z), tMax),
      );
      const hits = ge(times(tFar, FAR_SCALE), tNear);
      // Every child is written, and only those that are hit are kept, which needs no branch.
      stack[top] = node.children[lane];
      stackTNears[top] = or(tNear, v128.not(hits));
      top += i32(anyTrue(hits));
    }
    if (isFrontToBack && top - bottom > 1) moveNearestToTop(bottom, top);
  }
}

/** @inline */
function tOfFace(node: Node, face: usize, lane: i32, origin: v128, invDirection: v128): v128 {
  return mul(sub(node.faceOf(face, lane), origin), invDirection);
}

/** @inline */
function visitLeaf<Visitor extends HitVisitor>(
  index: i32,
  rays: Records<Ray>,
  visitors: Records<Visitor>,
  live: i32,
): void {
  const leaf = bvh.leaves[index];
  for (; live !== 0; live &= live - 1) {
    const lane = ctz(live);
    const ray = rays[lane];
    for (let hits = ray.intersectLeaf(leaf); hits !== 0; hits &= hits - 1) {
      const isDone = reportHit<Visitor>(ray, leaf, ctz(hits), visitors[lane]);
      tMaxes.store4(0, select(ieq(isplat(lane), ILANE_INDICES), splat(isDone ? -1 : ray.tMax), tMaxes.load4(0)));
      if (isDone) break;
    }
  }
}

/** The order of the others matters less than the mispredicted branches of a full sort. @inline */
function moveNearestToTop(bottom: i32, top: i32): void {
  // Positive floats order as integers do, so a slot's number can ride in the two lowest bits.
  let least = isplat(-1);
  for (let i = bottom; i < top; i++)
    least = i32x4.min_u(least, or(and(stackTNears[i], isplat(0x7ffffffc)), isplat(i - bottom)));
  least = i32x4.min_u(least, v128.shuffle<i32>(least, least, 2, 3, 0, 1));
  const nearest = bottom + (intX(i32x4.min_u(least, splatY(least))) & 3);
  const child = stack[nearest];
  const tNears = stackTNears[nearest];
  stack[nearest] = stack[top - 1];
  stackTNears[nearest] = stackTNears[top - 1];
  stack[top - 1] = child;
  stackTNears[top - 1] = tNears;
}
