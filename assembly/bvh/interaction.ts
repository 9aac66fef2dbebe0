// Where a ray that leaves a surface starts: as near as rounding allows, but surely on the intended side. The offset
// comes from a bound on the point's error, as in Pharr, Jakob and Humphreys, "Physically Based Rendering".
import { triangleNormal } from "../geometry/face";
import { reduceMax, withW } from "../math/lanes";
import { abs, add, max, neg, sub, times } from "../math/simd";
import { cross, dot } from "../math/vector";
import { world } from "../scene/world";
import { Ray } from "./ray";

/** γ₈, eight roundings: the error of a point interpolated on a triangle, relative to its corners' coordinates. */
const GAMMA_8: f32 = 4.8e-7;
const MIN_OFFSET: f32 = 1e-20;
/** In barycentrics. A point further than this from every edge is never moved inward. */
const MAX_EDGE_MARGIN: f32 = 1.0 / 64.0;
/** A ray toward a point stops at this t, so that a surface through that point does not hide it. */
const SHADOW_T_MAX: f32 = 0.99999;

/** A point on a triangle, from which rays are spawned. */
@unmanaged
export class Interaction {
  /** The geometric normal: of unit length, on the triangle's front. */
  Ng: v128;
  private P: v128;
  /** How far along the normal a ray starts. */
  private offset: f32;

  /** P is the point at barycentrics (b1, b2). */
  @inline set(triangle: i32, P: v128, b1: f32, b2: f32): void {
    const a = world.position(triangle, 0);
    const b = world.position(triangle, 1);
    const c = world.position(triangle, 2);
    // 1 inside the triangle, and more where the point is extrapolated.
    const weightSum = Mathf.abs(1 - b1 - b2) + Mathf.abs(b1) + Mathf.abs(b2);
    const error = times(max(max(abs(a), abs(b)), abs(c)), GAMMA_8 * weightSum);
    this.Ng = triangleNormal(triangle);
    this.P = P;
    // Only the error along the normal counts, so a level floor needs almost no offset, however large it is.
    this.offset = dot(abs(this.Ng), error) + MIN_OFFSET;
    const isNearEdge = b1 < MAX_EDGE_MARGIN || b2 < MAX_EDGE_MARGIN || b1 + b2 > 1 - MAX_EDGE_MARGIN;
    // Where one triangle is reported for a whole polygon, a point may rightly lie outside it.
    if (isNearEdge && !(world.isInPolygon(triangle) && world.polygon(triangle).isFilledWhole)) {
      this.moveInsideEdges(sub(b, a), sub(c, a), b1, b2, reduceMax(withW(error, 0)));
    }
  }

  @inline normalOn(isBack: bool): v128 {
    return isBack ? neg(this.Ng) : this.Ng;
  }

  @inline offsetRayOrigin(isBack: bool): v128 {
    return add(this.P, times(this.Ng, isBack ? -this.offset : this.offset));
  }

  /** Sets `ray` to leave one side of the surface along D, without end. */
  @inline spawnRay(isBack: bool, D: v128, ray: Ray): void {
    ray.set(this.offsetRayOrigin(isBack), D, f32.MAX_VALUE);
  }

  /** Sets `ray` to leave one side of the surface and stop just short of `target`. */
  @inline spawnRayTo(isBack: bool, target: v128, ray: Ray): void {
    const O = this.offsetRayOrigin(isBack);
    ray.set(O, sub(target, O), SHADOW_T_MAX);
  }

  /** A point on an edge, or snapped just past it, may lie behind the adjoining face, so it is moved inward. */
  private moveInsideEdges(e1: v128, e2: v128, b1: f32, b2: f32, error: f32): void {
    const marginPerLength: f32 = (2 * error) / dot(cross(e1, e2), this.Ng);
    const b0: f32 = 1 - b1 - b2;
    const gain0 = shortfall(b0, sub(e2, e1), marginPerLength);
    const gain1 = shortfall(b1, e2, marginPerLength);
    const gain2 = shortfall(b2, e1, marginPerLength);
    const gain = gain0 + gain1 + gain2;
    if (!(gain > 0)) return;
    this.P = add(this.P, add(times(e1, gain1 - gain * b1), times(e2, gain2 - gain * b2)));
    this.offset = error + MIN_OFFSET;
  }
}

/** How much a corner's barycentric must grow for the point to clear the opposite edge. @inline */
function shortfall(b: f32, edge: v128, marginPerLength: f32): f32 {
  return Mathf.max(0, min<f32>(sqrt(dot(edge, edge)) * marginPerLength, MAX_EDGE_MARGIN) - b);
}
