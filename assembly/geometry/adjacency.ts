// Pairs the half-edges of the world's triangles by position, so that seams in uvs, normals or materials do not show.
// Half-edge 3t + c runs from corner c of triangle t to the next corner.

import { mark, release } from "../math/arena";
import { Ints, unassigned } from "../math/arrays";
import { materials } from "../scene/material";
import { world } from "../scene/world";
import { weld } from "./weld";

/** In `world.twins`: an earlier half-edge stands for this edge. */
export const REPEATED = -1;
const BOUNDARY = -2;
const NON_MANIFOLD = -3;

/** @inline */
export function nextHalfEdge(halfEdge: i32): i32 {
  return halfEdge % 3 === 2 ? halfEdge - 2 : halfEdge + 1;
}

/** The welded position that a half-edge starts at. @inline */
function start(remap: Ints, halfEdge: i32): i32 {
  return remap[world.indices[halfEdge]];
}

/** The welded position of the corner across from a half-edge. @inline */
function apex(remap: Ints, halfEdge: i32): i32 {
  return start(remap, nextHalfEdge(nextHalfEdge(halfEdge)));
}

/** A triangle that repeats another, in either winding, does not count as its neighbour. */
function addNeighbour(remap: Ints, first: i32, halfEdge: i32): void {
  const twin = world.twins[first];
  if (apex(remap, halfEdge) === apex(remap, first)) return;
  if (twin === BOUNDARY) world.twins[first] = halfEdge;
  else if (twin >= 0 && apex(remap, halfEdge) !== apex(remap, twin)) world.twins[first] = NON_MANIFOLD;
}

/** Fills `world.twins`: the first half-edge of each edge gets the other one, or a constant from above. */
export function findTwins(): void {
  const count = 3 * world.triangleCount;
  world.twins = unassigned(count);
  const scratch = mark();
  const remap = weld(world.positions, world.vertexCount, world.triangleCount).remap;
  // A hash table of first half-edges, with linear probing.
  const shift = clz(count + (count >> 2) + 1);
  const lastSlot = -1 >>> shift;
  const table = unassigned(lastSlot + 1);

  for (let halfEdge = 0; halfEdge < count; halfEdge++) {
    if (materials[world.materialOf(halfEdge / 3)].isLineOrPoint) continue;
    const a = start(remap, halfEdge);
    const b = start(remap, nextHalfEdge(halfEdge));
    let slot = ((min(a, b) * 0x61c88647 + max(a, b)) * 0x2c1b3c6d) >>> shift;
    for (; table[slot] >= 0; slot = (slot + 1) & lastSlot) {
      const c = start(remap, table[slot]);
      const d = start(remap, nextHalfEdge(table[slot]));
      if ((a === c && b === d) || (a === d && b === c)) break;
    }
    if (table[slot] >= 0) {
      addNeighbour(remap, table[slot], halfEdge);
    } else {
      table[slot] = halfEdge;
      world.twins[halfEdge] = BOUNDARY;
    }
  }
  release(scratch);
}
