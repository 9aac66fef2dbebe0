// From a ray and a triangle to a point on the surface, with its normal and colour.
//
// Barycentrics come from intersecting the ray with the triangle's plane in world space. They are therefore
// perspective-correct, the same in every engine, and independent of how the triangle was clipped.

import { Triples, Vectors } from "../math/arrays";
import { xsOf, ysOf, zsOf } from "../math/lanes";
import {
  ALL_LANES,
  add,
  and,
  bitmask,
  differenceOfProducts,
  div,
  dot3,
  gt,
  isplat,
  lt,
  madd,
  min,
  mul,
  neg,
  negateWhere,
  ONE,
  rsqrt,
  select,
  splat,
  sqrt,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { dot } from "../math/vector";
import { world } from "../scene/world";
import { Batch, Packet } from "./batch";
import { gatherEdges, hasTriangles, interpolate } from "./corners";

/** A shorter interpolated normal is replaced by the geometric normal. */
const MIN_NORMAL_LENGTH_SQUARED: f32 = 1e-10;

/** How far below 0 a barycentric may be before the point is moved onto the triangle. */
const OUTSIDE_TOLERANCE: f32 = 0.01;
/** Larger barycentrics, and NaN, are reset to the first corner. */
const MAX_BARYCENTRIC: f32 = 1e18;

/** The first corner, the edges from it, and the geometric normal. */
const p0 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const e1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const e2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const Ng = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** Sets b1, b2, P and `isBack` (Möller and Trumbore, "Fast, Minimum Storage Ray/Triangle Intersection"). */
export function intersectTriangles(batch: Batch): void {
  const material = batch.material;
  // A ray inside a solid hits its boundary from behind, even if back faces are culled.
  const isHitFromInside = material.hasVolume && !material.isBlendedGlass;
  const showsBack = isplat(material.cullsBackFaces && !isHitFromInside ? 0 : -1);
  let gathered = isplat(-1);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    if (!hasTriangles(packet, gathered)) gatherEdges<Triples>(world.positions, packet, p0, e1, e2);
    gathered = packet.triangles;
    const D = packet.D;
    const sx = sub(packet.O.x, p0.x);
    const sy = sub(packet.O.y, p0.y);
    const sz = sub(packet.O.z, p0.z);
    // q = s × D, and n = e1 × e2.
    const qx = differenceOfProducts(sy, D.z, sz, D.y);
    const qy = differenceOfProducts(sz, D.x, sx, D.z);
    const qz = differenceOfProducts(sx, D.y, sy, D.x);
    const nDotD = D.dot3(
      differenceOfProducts(e1.y, e2.z, e1.z, e2.y),
      differenceOfProducts(e1.z, e2.x, e1.x, e2.z),
      differenceOfProducts(e1.x, e2.y, e1.y, e2.x),
    );
    const invDet = div(ONE, nDotD);

    packet.b1 = mul(dot3(e2.x, e2.y, e2.z, qx, qy, qz), neg(invDet));
    packet.b2 = mul(dot3(e1.x, e1.y, e1.z, qx, qy, qz), invDet);

    // Vertex snapping can put a sample outside its triangle, by many widths if the triangle is a sliver.
    // NaN, from a triangle seen edge-on, also counts as outside.
    const minB = min(sub(sub(ONE, packet.b1), packet.b2), min(packet.b1, packet.b2));
    const outsideLanes = bitmask(gt(add(minB, packet.reach), splat(-OUTSIDE_TOLERANCE))) ^ ALL_LANES;
    if (outsideLanes !== 0) moveToNearestEdge(packet, outsideLanes, e1, e2);
    const b1 = packet.b1;
    const b2 = packet.b2;
    packet.isBack = and(gt(nDotD, ZERO), showsBack);
    packet.P.set(
      madd(e2.x, b2, madd(e1.x, b1, p0.x)),
      madd(e2.y, b2, madd(e1.y, b1, p0.y)),
      madd(e2.z, b2, madd(e1.z, b1, p0.z)),
    );
  }
}

function moveToNearestEdge(packet: Packet, lanes: i32, edges1: Vec3, edges2: Vec3): void {
  const b1s = packet.b1Lanes;
  const b2s = packet.b2Lanes;
  for (; lanes !== 0; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    if (!(abs(b1s[lane]) + abs(b2s[lane]) < MAX_BARYCENTRIC)) {
      b1s[lane] = 0;
      b2s[lane] = 0;
    }
    // A polygon that is filled by its outline uses one triangle for all of it, so points outside that are valid.
    const triangle = packet.triangleLanes[lane];
    if (world.isInPolygon(triangle) && world.polygon(triangle).isFilledWhole) continue;
    const b1 = b1s[lane];
    const b2 = b2s[lane];
    const e1 = edges1.lane(lane);
    const e2 = edges2.lane(lane);
    const offset = add(times(e1, b1), times(e2, b2));
    if (1 - b1 - b2 < Mathf.min(b1, b2)) {
      b2s[lane] = closestOnEdge(sub(offset, e1), sub(e2, e1));
      b1s[lane] = 1 - b2s[lane];
    } else {
      b1s[lane] = b1 < b2 ? 0 : closestOnEdge(offset, e1);
      b2s[lane] = b1 < b2 ? closestOnEdge(offset, e2) : 0;
    }
  }
}

/** The t in [0, 1] for which t · edge is closest to `offset`. @inline */
function closestOnEdge(offset: v128, edge: v128): f32 {
  const t = dot(offset, edge) / dot(edge, edge);
  return t > 0 ? Mathf.min(t, 1) : 0;
}

/** Sets N from the vertex normals, and V. */
export function interpolateNormals(batch: Batch): void {
  const normals = world.normals;
  for (let packet = batch.first, end = batch.end; packet !== end; packet = packet.next) {
    const a = interpolate<Triples>(normals, packet, 0);
    const b = interpolate<Triples>(normals, packet, 1);
    const c = interpolate<Triples>(normals, packet, 2);
    const d = interpolate<Triples>(normals, packet, 3);
    setNormalAndView(packet, xsOf(a, b, c, d), ysOf(a, b, c, d), zsOf(a, b, c, d));
  }
}

/** Sets N from an interpolated normal, and V from D. @inline */
export function setNormalAndView(packet: Packet, x: v128, y: v128, z: v128): void {
  const lengthSquared = dot3(x, y, z, x, y, z);
  packet.N.setScaled(x, y, z, negateWhere(packet.isBack, rsqrt(lengthSquared)));
  const D = packet.D;
  packet.V.setScaled(D.x, D.y, D.z, div(splat(-1), sqrt(D.dot(D))));
  const isDegenerate = lt(lengthSquared, splat(MIN_NORMAL_LENGTH_SQUARED));
  if (bitmask(isDegenerate) !== 0) useFaceNormals(packet, isDegenerate);
}

function useFaceNormals(packet: Packet, lanes: v128): void {
  gatherEdges<Triples>(world.positions, packet, p0, e1, e2);
  Ng.setCross(e1, e2);
  Ng.setNormalized(Ng.x, Ng.y, Ng.z);
  const N = packet.N;
  N.x = select(lanes, negateWhere(packet.isBack, Ng.x), N.x);
  N.y = select(lanes, negateWhere(packet.isBack, Ng.y), N.y);
  N.z = select(lanes, negateWhere(packet.isBack, Ng.z), N.z);
}

/** Sets the colour: the material's, times the vertices'. */
export function interpolateColors(batch: Batch): void {
  const color = batch.material.color;
  const colors = world.colors;
  const end = batch.end;
  if (!colors.exists) {
    for (let packet = batch.first; packet !== end; packet = packet.next) packet.color.splat(color);
    return;
  }
  for (let packet = batch.first; packet !== end; packet = packet.next) {
    packet.color.gather(
      mul(color, interpolate<Vectors>(colors, packet, 0)),
      mul(color, interpolate<Vectors>(colors, packet, 1)),
      mul(color, interpolate<Vectors>(colors, packet, 2)),
      mul(color, interpolate<Vectors>(colors, packet, 3)),
    );
  }
}
