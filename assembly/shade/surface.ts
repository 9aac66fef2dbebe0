// From a ray and a triangle to a point on the surface, with its normal and colour.
//
// Barycentrics come from meeting the ray with the triangle's plane in the world. That is perspective-correct by
// construction, is the same in every engine, and needs no record of how the triangle was clipped.

import { Triples, Vectors } from "../math/arrays";
import { splatX, splatY, splatZ } from "../math/lanes";
import {
  ALL_LANES,
  add,
  and,
  anyTrue,
  barycentric,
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
import { dot } from "../math/vector";
import { world } from "../scene/world";
import { Batch, Packet } from "./batch";
import { a0, a1, a2, gatherCorners, gatherEdges, hasTriangles } from "./corners";

/** An interpolated normal this short has no direction to trust. */
const SHORTEST_NORMAL_SQUARED: f32 = 1e-10;

/** In barycentrics. */
const FAR_OUTSIDE: f32 = 0.01;
const FARTHEST_OUTSIDE: f32 = 1e18;

/** Sets the barycentrics, P and the side that is seen, after Möller and Trumbore. */
export function intersectTriangles(batch: Batch): void {
  const material = batch.material;
  // A ray in a solid meets its boundary from behind, even if back faces are culled.
  const isMetFromInside = material.hasVolume && !material.isBlendedGlass;
  const showsBack = isplat(material.cullsBackFaces && !isMetFromInside ? 0 : -1);
  let gathered = isplat(-1);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    if (!hasTriangles(packet, gathered)) gatherEdges<Triples>(world.positions, packet);
    gathered = packet.triangles;
    const D = packet.D;
    const sx = sub(packet.O.x, a0.x);
    const sy = sub(packet.O.y, a0.y);
    const sz = sub(packet.O.z, a0.z);
    // q = s × D, and n = a1 × a2, the cross product of the edges.
    const qx = differenceOfProducts(sy, D.z, sz, D.y);
    const qy = differenceOfProducts(sz, D.x, sx, D.z);
    const qz = differenceOfProducts(sx, D.y, sy, D.x);
    const nDotD = D.dot3(
      differenceOfProducts(a1.y, a2.z, a1.z, a2.y),
      differenceOfProducts(a1.z, a2.x, a1.x, a2.z),
      differenceOfProducts(a1.x, a2.y, a1.y, a2.x),
    );
    const perDeterminant = div(ONE, nDotD);

    packet.b1 = mul(dot3(a2.x, a2.y, a2.z, qx, qy, qz), neg(perDeterminant));
    packet.b2 = mul(dot3(a1.x, a1.y, a1.z, qx, qy, qz), perDeterminant);

    // Snapping can leave a sample just off its triangle, and many widths off a sliver. It is brought back.
    // NaN, from a triangle seen edge-on, counts as off it.
    const leastB = min(sub(sub(ONE, packet.b1), packet.b2), min(packet.b1, packet.b2));
    const strays = bitmask(gt(leastB, splat(-FAR_OUTSIDE))) ^ ALL_LANES;
    if (strays !== 0) moveToNearestEdge(packet, strays);
    const b1 = packet.b1;
    const b2 = packet.b2;
    packet.isBack = and(gt(nDotD, ZERO), showsBack);
    packet.P.set(
      madd(a2.x, b2, madd(a1.x, b1, a0.x)),
      madd(a2.y, b2, madd(a1.y, b1, a0.y)),
      madd(a2.z, b2, madd(a1.z, b1, a0.z)),
    );
  }
}

function moveToNearestEdge(packet: Packet, lanes: i32): void {
  const b1s = packet.b1Lanes;
  const b2s = packet.b2Lanes;
  for (; lanes !== 0; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    if (!(abs(b1s[lane]) + abs(b2s[lane]) < FARTHEST_OUTSIDE)) {
      b1s[lane] = 0;
      b2s[lane] = 0;
    }
    // A triangle that stands for its whole polygon is meant to be extended.
    const triangle = packet.triangleLanes[lane];
    if (world.isInPolygon(triangle) && world.polygon(triangle).isFilledWhole) continue;
    const b1 = b1s[lane];
    const b2 = b2s[lane];
    const e1 = a1.lane(lane);
    const e2 = a2.lane(lane);
    const offset = add(times(e1, b1), times(e2, b2));
    if (1 - b1 - b2 < Mathf.min(b1, b2)) {
      b2s[lane] = alongEdge(sub(offset, e1), sub(e2, e1));
      b1s[lane] = 1 - b2s[lane];
    } else {
      b1s[lane] = b1 < b2 ? 0 : alongEdge(offset, e1);
      b2s[lane] = b1 < b2 ? alongEdge(offset, e2) : 0;
    }
  }
}

/** @inline */
function alongEdge(offset: v128, edge: v128): f32 {
  const t = dot(offset, edge) / dot(edge, edge);
  return t > 0 ? Mathf.min(t, 1) : 0;
}

/** Sets N from the vertex normals, and V. */
export function interpolateNormals(batch: Batch): void {
  let gathered = isplat(-1);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    if (!hasTriangles(packet, gathered)) gatherCorners<Triples>(world.normals, packet);
    gathered = packet.triangles;
    const x = barycentric(a0.x, a1.x, a2.x, packet.b1, packet.b2);
    const y = barycentric(a0.y, a1.y, a2.y, packet.b1, packet.b2);
    const z = barycentric(a0.z, a1.z, a2.z, packet.b1, packet.b2);
    const squared = dot3(x, y, z, x, y, z);
    packet.N.setScaled(x, y, z, negateWhere(packet.isBack, rsqrt(squared)));
    const D = packet.D;
    packet.V.setScaled(D.x, D.y, D.z, div(splat(-1), sqrt(D.dot(D))));

    const isLost = lt(squared, splat(SHORTEST_NORMAL_SQUARED));
    if (!anyTrue(isLost)) continue;
    useFaceNormals(packet, isLost);
    gathered = isplat(-1);
  }
}

function useFaceNormals(packet: Packet, lanes: v128): void {
  gatherEdges<Triples>(world.positions, packet);
  a0.setCross(a1, a2);
  a0.setNormalized(a0.x, a0.y, a0.z);
  const N = packet.N;
  N.x = select(lanes, negateWhere(packet.isBack, a0.x), N.x);
  N.y = select(lanes, negateWhere(packet.isBack, a0.y), N.y);
  N.z = select(lanes, negateWhere(packet.isBack, a0.z), N.z);
}

/** Sets the colour: the material's, times the vertices'. */
export function interpolateColors(batch: Batch): void {
  const color = batch.material.color;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    packet.color.set(splatX(color), splatY(color), splatZ(color));
    if (!world.colors.exists) continue;
    gatherCorners<Vectors>(world.colors, packet);
    const b1 = packet.b1;
    const b2 = packet.b2;
    packet.color.multiply(
      barycentric(a0.x, a1.x, a2.x, b1, b2),
      barycentric(a0.y, a1.y, a2.y, b1, b2),
      barycentric(a0.z, a1.z, a2.z, b1, b2),
    );
  }
}
