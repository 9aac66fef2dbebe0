// Sutherland and Hodgman, "Reentrant Polygon Clipping" (1974), in doubles, for the few triangles that cross the near
// plane, the far plane or the guard band. Only positions are clipped: shading uses the whole triangle.
import { Records, Vectors } from "../math/arrays";
import { intW } from "../math/lanes";
import { SUBPIXEL_BITS } from "../scene/grid";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { GUARD_BAND } from "./project";

const PLANES = 6;
/** Each plane adds one corner to a convex polygon. The rest is for outlines that rounding has bent. */
export const MAX_CLIPPED_CORNERS = 32;

@unmanaged
class Corner {
  X: f64;
  Y: f64;
  W: f64;
  T: f64;
  /** The vertex this still is, or −1 for a corner made by clipping. */
  vertex: i64;

  /** Positive on the side that is kept. */
  @inline distance(plane: i32, range: f64): f64 {
    if (plane < 2) return plane === 0 ? this.T : range - this.T;
    const coordinate = plane < 4 ? this.X : this.Y;
    return f64(GUARD_BAND) * this.W + (plane & 1 ? coordinate : -coordinate);
  }

  @inline setBetween(from: Corner, to: Corner, t: f64): void {
    this.X = from.X + t * (to.X - from.X);
    this.Y = from.Y + t * (to.Y - from.Y);
    this.W = from.W + t * (to.W - from.W);
    this.T = from.T + t * (to.T - from.T);
    this.vertex = -1;
  }
}

const cornersA = changetype<Records<Corner>>(memory.data(MAX_CLIPPED_CORNERS * offsetof<Corner>(), 8));
const cornersB = changetype<Records<Corner>>(memory.data(MAX_CLIPPED_CORNERS * offsetof<Corner>(), 8));

function clipToPlane(from: Records<Corner>, count: i32, to: Records<Corner>, plane: i32, range: f64): i32 {
  let kept = 0;
  for (let i = 0; i < count && kept < MAX_CLIPPED_CORNERS - 1; i++) {
    const a = from[i];
    const b = from[i + 1 === count ? 0 : i + 1];
    const distanceA = a.distance(plane, range);
    const distanceB = b.distance(plane, range);
    if (distanceA >= 0) memory.copy(changetype<usize>(to[kept++]), changetype<usize>(a), offsetof<Corner>());
    // Always from the inside outward, so that two triangles cut their shared edge at the very same point.
    if (distanceA >= 0 && distanceB < 0) to[kept++].setBetween(a, b, distanceA / (distanceA - distanceB));
    if (distanceA < 0 && distanceB >= 0) to[kept++].setBetween(b, a, distanceB / (distanceB - distanceA));
  }
  return kept;
}

/** @inline */
function snap(coordinate: f64, pixels: i32): i32 {
  return i32(nearest(max(-f64(GUARD_BAND), min(coordinate, f64(GUARD_BAND))))) + (pixels << (SUBPIXEL_BITS - 1));
}

function toScreen(view: View, corner: Corner): v128 {
  const T = max(corner.T, 0);
  const W = view.orthographic ? 1 : T + view.near;
  const x = snap(corner.X / W, view.grid.width);
  const y = snap(corner.Y / W, view.grid.height);
  return i32x4(x, y, reinterpret<i32>(f32(view.invW(T))), 0);
}

/** Writes the screen vertices of what is left of a triangle to `out`, and gives their count: up to MAX_CLIPPED_CORNERS. */
export function clipTriangle(view: View, projected: Vectors, triangle: i32, out: Vectors): i32 {
  for (let i = 0; i < 3; i++) {
    const vertex = world.vertex(triangle, i);
    const x = f64(world.positions.x(vertex));
    const y = f64(world.positions.y(vertex));
    const z = f64(world.positions.z(vertex));
    const corner = cornersA[i];
    corner.X = view.X.at(x, y, z);
    corner.Y = view.Y.at(x, y, z);
    corner.W = view.W.at(x, y, z);
    corner.T = view.T.at(x, y, z);
    corner.vertex = vertex;
  }
  let count = 3;
  for (let plane = 0; plane < PLANES; plane += 2) {
    count = clipToPlane(cornersA, count, cornersB, plane, view.depthRange);
    count = clipToPlane(cornersB, count, cornersA, plane + 1, view.depthRange);
  }
  for (let i = 0; i < count; i++) {
    // A vertex that survives keeps the position that its unclipped neighbours use.
    const vertex = i32(cornersA[i].vertex);
    out[i] = vertex >= 0 && intW(projected[vertex]) === 0 ? projected[vertex] : toScreen(view, cornersA[i]);
  }
  return count;
}
