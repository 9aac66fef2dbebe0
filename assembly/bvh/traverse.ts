// Takes the ray through the hierarchy, four boxes at a time.
import { Floats, Ints, Vectors } from "../math/arrays";
import { splatX, splatY, splatZ, xOf, yOf, zOf } from "../math/lanes";
import { bitmask, div, ge, max, min, mul, ONE, splat, sub, times, ZERO } from "../math/simd";
import { ray } from "./ray";
import { bvh, entryFace, exitFace, STACK_SIZE } from "./tree";

/** Exits are put this much later, so that rounding never loses a box (Ize, "Robust BVH Ray Traversal", 2013). */
const LATER: f32 = 1.000001;
/** Stands for 1/0, which would make NaN of a ray in the plane of a face. */
const STEEPEST: f32 = 1e30;

const waiting = changetype<Ints>(memory.data(4 * STACK_SIZE, 16));
const waitingEntries = changetype<Floats>(memory.data(4 * STACK_SIZE, 16));
const entries = changetype<Floats>(memory.data(16, 16));

/**
 * Calls `visitor.meet(leaf, lane)` for each triangle that the ray may hit, until that returns true. The visitor may
 * shorten the ray; if it does, `isNearestFirst` saves work.
 * @inline
 */
export function traverse<Visitor>(visitor: Visitor, isNearestFirst: bool): void {
  const O = ray.O;
  const toEntry = max(splat(-STEEPEST), min(splat(STEEPEST), div(ONE, ray.D)));
  const entryX = entryFace(0, xOf(toEntry));
  const entryY = entryFace(1, yOf(toEntry));
  const entryZ = entryFace(2, zOf(toEntry));
  const exitX = exitFace(0, xOf(toEntry));
  const exitY = exitFace(1, yOf(toEntry));
  const exitZ = exitFace(2, zOf(toEntry));
  const x = splatX(O);
  const y = splatY(O);
  const z = splatZ(O);
  const perX = splatX(toEntry);
  const perY = splatY(toEntry);
  const perZ = splatZ(toEntry);

  for (let child = 0, top = 0; ; ) {
    if (child >= 0) {
      const node = bvh.nodes[child];
      const entry = max(
        max(mul(sub(node.face(entryX), x), perX), mul(sub(node.face(entryY), y), perY)),
        max(mul(sub(node.face(entryZ), z), perZ), ZERO),
      );
      const exit = min(
        min(mul(sub(node.face(exitX), x), perX), mul(sub(node.face(exitY), y), perY)),
        min(mul(sub(node.face(exitZ), z), perZ), splat(ray.reach)),
      );
      let lanes = bitmask(ge(times(exit, LATER), entry));
      if (lanes !== 0) {
        child = node.children[ctz(lanes)];
        if ((lanes & (lanes - 1)) === 0) continue;
        if (isNearestFirst) changetype<Vectors>(entries)[0] = entry;
        for (const bottom = top; lanes !== 0; lanes &= lanes - 1) {
          if (isNearestFirst) insert(bottom, top, node.children[ctz(lanes)], entries[ctz(lanes)]);
          else waiting[top] = node.children[ctz(lanes)];
          top++;
        }
      }
    } else {
      const leaf = bvh.leaves[~child];
      for (let lanes = ray.pierced(leaf); lanes !== 0; lanes &= lanes - 1) {
        if (visitor.meet(leaf, ctz(lanes))) return;
      }
    }
    while (isNearestFirst && top > 0 && waitingEntries[top - 1] > ray.reach * LATER) top--;
    if (top === 0) return;
    child = waiting[--top];
  }
}

/** Keeps the stack's entries above `bottom` in order, the nearest on top. @inline */
function insert(bottom: i32, top: i32, child: i32, entry: f32): void {
  let place = top;
  for (; place > bottom && waitingEntries[place - 1] < entry; place--) {
    waiting[place] = waiting[place - 1];
    waitingEntries[place] = waitingEntries[place - 1];
  }
  waiting[place] = child;
  waitingEntries[place] = entry;
}
