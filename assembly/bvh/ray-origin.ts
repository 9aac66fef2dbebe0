// Where a ray that leaves a surface starts: as near as rounding allows, but surely on the side that is meant.
import { triangleNormal } from "../geometry/face";
import { reduceMax, withW } from "../math/lanes";
import { abs, add, max, neg, sub, times } from "../math/simd";
import { cross, dot } from "../math/vector";
import { world } from "../scene/world";

/** Eight roundings: what interpolating a point on a triangle can be out by, relative to the corners' coordinates. */
const ROUNDING: f32 = 4.8e-7;
const LEAST_CLEARANCE: f32 = 1e-20;
/** In barycentrics. A point further than this from every edge needs no closer look. */
const WIDEST_MARGIN: f32 = 1.0 / 64.0;

@unmanaged
class Departure {
  /** The triangle's own unit normal, on its front. */
  normal: v128;
  private P: v128;
  private clearance: f32;

  /** P is the point at barycentrics (b1, b2). */
  @inline set(triangle: i32, P: v128, b1: f32, b2: f32): void {
    const a = world.position(triangle, 0);
    const b = world.position(triangle, 1);
    const c = world.position(triangle, 2);
    const extension = Mathf.abs(1 - b1 - b2) + Mathf.abs(b1) + Mathf.abs(b2);
    const error = times(max(max(abs(a), abs(b)), abs(c)), ROUNDING * extension);
    this.normal = triangleNormal(triangle);
    this.P = P;
    // Only the error along the normal counts, so a level floor needs next to no clearance, however large it is.
    this.clearance = dot(abs(this.normal), error) + LEAST_CLEARANCE;
    // The edges of a triangle that stands for its whole polygon bound nothing.
    const isNearEdge = b1 < WIDEST_MARGIN || b2 < WIDEST_MARGIN || b1 + b2 > 1 - WIDEST_MARGIN;
    if (isNearEdge && !(world.isInPolygon(triangle) && world.polygon(triangle).isFilledWhole)) {
      this.leaveEdges(sub(b, a), sub(c, a), b1, b2, reduceMax(withW(error, 0)));
    }
  }

  @inline normalOn(isBack: bool): v128 {
    return isBack ? neg(this.normal) : this.normal;
  }

  @inline origin(isBack: bool): v128 {
    return add(this.P, times(this.normal, isBack ? -this.clearance : this.clearance));
  }

  /** A point on an edge, or snapped just past it, may lie beyond the face that adjoins it, so it is moved inward. */
  private leaveEdges(e1: v128, e2: v128, b1: f32, b2: f32, error: f32): void {
    const perHeight: f32 = (2 * error) / dot(cross(e1, e2), this.normal);
    const b0: f32 = 1 - b1 - b2;
    const gain0 = shortfall(b0, sub(e2, e1), perHeight);
    const gain1 = shortfall(b1, e2, perHeight);
    const gain2 = shortfall(b2, e1, perHeight);
    const gain = gain0 + gain1 + gain2;
    if (!(gain > 0)) return;
    this.P = add(this.P, add(times(e1, gain1 - gain * b1), times(e2, gain2 - gain * b2)));
    this.clearance = error + LEAST_CLEARANCE;
  }
}

/** How much a corner's barycentric must grow for the point to clear the opposite edge. @inline */
function shortfall(b: f32, edge: v128, perHeight: f32): f32 {
  return Mathf.max(0, min<f32>(sqrt(dot(edge, edge)) * perHeight, WIDEST_MARGIN) - b);
}

export const departure = changetype<Departure>(memory.data(offsetof<Departure>(), 16));
