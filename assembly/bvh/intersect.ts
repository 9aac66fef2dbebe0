// The closest hit along a ray.
import { Ints, Records } from "../math/arrays";
import { ALL_LANES } from "../math/simd";
import { materials } from "../scene/material";
import { world } from "../scene/world";
import { traversePacket } from "./packet";
import { Ray } from "./ray";
import { traverse } from "./traverse";

export const NO_HIT = -1;

/** Whether a hit beats `best`, which lies at `ray.tMax`. At equal t, the lower triangle index wins. @inline */
export function isCloser(ray: Ray, triangle: i32, t: f32, best: i32): bool {
  // Unsigned, NO_HIT is above every index.
  return t < ray.tMax || (t === ray.tMax && u32(triangle) < u32(best));
}

@unmanaged
class ClosestHit {
  triangle: i32;
  isInSolid: bool;

  @inline anyHit(ray: Ray, triangle: i32, t: f32, isBackFace: bool): bool {
    if (isCloser(ray, triangle, t, this.triangle) && !(isBackFace && this.cullsBackFace(triangle))) {
      ray.tMax = t;
      this.triangle = triangle;
    }
    return false;
  }

  @inline private cullsBackFace(triangle: i32): bool {
    const material = materials[world.materialOf(triangle)];
    return material.cullsBackFaces && !(this.isInSolid && material.transmission > 0);
  }
}

const closest = changetype<ClosestHit>(memory.data(offsetof<ClosestHit>(), 16));

/**
 * Gives the first triangle that the ray hits, or NO_HIT, and lowers `ray.tMax` to the hit. A ray inside a transmissive
 * solid hits that solid's back faces even if they are culled, so that it can leave.
 */
export function intersect(ray: Ray, isInSolid: bool): i32 {
  closest.triangle = NO_HIT;
  closest.isInSolid = isInSolid;
  traverse<ClosestHit>(ray, closest, true);
  return closest.triangle;
}

const fourClosest = changetype<Records<ClosestHit>>(memory.data(4 * offsetof<ClosestHit>(), 16));

/** `intersect`, for four neighbouring rays that are in no solid. */
export function intersectPacket(rays: Records<Ray>, triangles: Ints): void {
  for (let lane = 0; lane < 4; lane++) fourClosest[lane].triangle = NO_HIT;
  traversePacket<ClosestHit>(rays, fourClosest, ALL_LANES, true);
  for (let lane = 0; lane < 4; lane++) triangles[lane] = fourClosest[lane].triangle;
}
