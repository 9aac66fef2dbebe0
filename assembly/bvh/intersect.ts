// The first surface along a ray.
import { materials } from "../scene/material";
import { world } from "../scene/world";
import { ray } from "./ray";
import { traverse } from "./traverse";
import { Leaf } from "./tree";

export const MISSED = -1;

@unmanaged
class Nearest {
  triangle: i32;
  isInSolid: bool;

  @inline meet(leaf: Leaf, lane: i32): bool {
    const distance = ray.distanceTo(leaf, lane);
    const triangle = leaf.triangles[lane];
    // As an unsigned number, MISSED is above every triangle.
    const isNearer = distance < ray.reach || (distance === ray.reach && u32(triangle) < u32(this.triangle));
    if (distance > 0 && isNearer && !(ray.meetsBack && this.culls(triangle))) {
      ray.reach = distance;
      this.triangle = triangle;
    }
    return false;
  }

  @inline private culls(triangle: i32): bool {
    const material = materials[world.materialOf(triangle)];
    return material.cullsBackFaces && !(this.isInSolid && material.transmission > 0);
  }
}

const nearest = changetype<Nearest>(memory.data(offsetof<Nearest>(), 16));

/**
 * The triangle that `ray` hits first, or MISSED; `ray.reach` becomes its distance. At equal distances the lower number
 * wins. A ray in a clear solid meets the way out even if back faces are culled.
 */
export function findNearest(isInSolid: bool): i32 {
  nearest.triangle = MISSED;
  nearest.isInSolid = isInSolid;
  traverse<Nearest>(nearest, true);
  return nearest.triangle;
}
