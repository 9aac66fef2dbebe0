// From a ray and a triangle to a point on the surface, with its normal and colour.
//
// Barycentrics come from meeting the ray with the triangle's plane in the world. That is perspective-correct by
// construction, is the same in every engine, and needs no record of how the triangle was clipped.

import { lanesOf, Triples, Vectors } from "../math/arrays";
import { splatX, splatY, splatZ } from "../math/lanes";
import {
  above,
  add,
  and,
  anyLane,
  below,
  blend,
  choose,
  crossTerm,
  div,
  dot3,
  inverseRoot,
  isplat,
  laneBits,
  lesser,
  madd,
  magnitude,
  mul,
  neg,
  negateWhere,
  ONE,
  root,
  splat,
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

/** Sets the barycentrics, P and the side that is seen, after Möller and Trumbore. */
export function locate(batch: Batch): void {
  let gathered = isplat(-1);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    if (!hasTriangles(packet, gathered)) gatherCorners<Triples>(world.positions, packet);
    gathered = packet.triangles;
    const D = packet.D;
    const e1x = sub(a1.x, a0.x);
    const e1y = sub(a1.y, a0.y);
    const e1z = sub(a1.z, a0.z);
    const e2x = sub(a2.x, a0.x);
    const e2y = sub(a2.y, a0.y);
    const e2z = sub(a2.z, a0.z);
    const sx = sub(packet.O.x, a0.x);
    const sy = sub(packet.O.y, a0.y);
    const sz = sub(packet.O.z, a0.z);
    // q = s × D, and n = e1 × e2.
    const qx = crossTerm(sy, D.z, sz, D.y);
    const qy = crossTerm(sz, D.x, sx, D.z);
    const qz = crossTerm(sx, D.y, sy, D.x);
    const nDotD = D.dot3(crossTerm(e1y, e2z, e1z, e2y), crossTerm(e1z, e2x, e1x, e2z), crossTerm(e1x, e2y, e1y, e2x));
    const perDeterminant = div(ONE, nDotD);

    packet.b1 = mul(dot3(e2x, e2y, e2z, qx, qy, qz), neg(perDeterminant));
    packet.b2 = mul(dot3(e1x, e1y, e1z, qx, qy, qz), perDeterminant);

    // Snapping can leave a sample just off its triangle, and many widths off a sliver. It is brought back.
    const leastB = lesser(lesser(packet.b1, packet.b2), sub(sub(ONE, packet.b1), packet.b2));
    const strays = laneBits(below(leastB, splat(-FAR_OUTSIDE)));
    if (strays !== 0) moveToNearestEdge(packet, strays);
    // An edge-on triangle has no barycentrics at all.
    const b1 = and(packet.b1, below(magnitude(packet.b1), splat(Infinity)));
    const b2 = and(packet.b2, below(magnitude(packet.b2), splat(Infinity)));
    packet.b1 = b1;
    packet.b2 = b2;
    packet.isBack = batch.material.cullsBackFaces ? ZERO : above(nDotD, ZERO);
    packet.P.set(
      madd(e2x, b2, madd(e1x, b1, a0.x)),
      madd(e2y, b2, madd(e1y, b1, a0.y)),
      madd(e2z, b2, madd(e1z, b1, a0.z)),
    );
  }
}

function moveToNearestEdge(packet: Packet, lanes: i32): void {
  const b1s = lanesOf<Packet, f32>(packet, offsetof<Packet>("b1"));
  const b2s = lanesOf<Packet, f32>(packet, offsetof<Packet>("b2"));
  for (; lanes !== 0; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    // A triangle that stands for its whole polygon is meant to be extended.
    const triangle = packet.triangleLanes[lane];
    if (world.isInPolygon(triangle) && world.polygon(triangle).isFilledWhole) continue;
    const b1 = b1s[lane];
    const b2 = b2s[lane];
    const e1 = sub(a1.lane(lane), a0.lane(lane));
    const e2 = sub(a2.lane(lane), a0.lane(lane));
    const offset = add(times(e1, b1), times(e2, b2));
    if (1 - b1 - b2 < min(b1, b2)) {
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
  return max<f32>(0, min<f32>(dot(offset, edge) / dot(edge, edge), 1));
}

/** Sets N from the vertex normals, and V. */
export function interpolateNormals(batch: Batch): void {
  let gathered = isplat(-1);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    if (!hasTriangles(packet, gathered)) gatherCorners<Triples>(world.normals, packet);
    gathered = packet.triangles;
    const x = blend(a0.x, a1.x, a2.x, packet.b1, packet.b2);
    const y = blend(a0.y, a1.y, a2.y, packet.b1, packet.b2);
    const z = blend(a0.z, a1.z, a2.z, packet.b1, packet.b2);
    const squared = dot3(x, y, z, x, y, z);
    packet.N.setScaled(x, y, z, negateWhere(packet.isBack, inverseRoot(squared)));
    const D = packet.D;
    packet.V.setScaled(D.x, D.y, D.z, div(splat(-1), root(D.dot(D))));

    const isLost = below(squared, splat(SHORTEST_NORMAL_SQUARED));
    if (!anyLane(isLost)) continue;
    useFaceNormals(packet, isLost);
    gathered = isplat(-1);
  }
}

function useFaceNormals(packet: Packet, lanes: v128): void {
  gatherEdges<Triples>(world.positions, packet);
  a0.setCross(a1, a2);
  a0.setUnit(a0.x, a0.y, a0.z);
  const N = packet.N;
  N.x = choose(lanes, negateWhere(packet.isBack, a0.x), N.x);
  N.y = choose(lanes, negateWhere(packet.isBack, a0.y), N.y);
  N.z = choose(lanes, negateWhere(packet.isBack, a0.z), N.z);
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
      blend(a0.x, a1.x, a2.x, b1, b2),
      blend(a0.y, a1.y, a2.y, b1, b2),
      blend(a0.z, a1.z, a2.z, b1, b2),
    );
  }
}
