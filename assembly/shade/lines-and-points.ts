import { Triples } from "../math/arrays";
import { div, lt, mul, neg, negateWhere, saturate, splat, sub, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { world } from "../scene/world";
import { Batch } from "./batch";
import { gatherCorners, gatherEdges } from "./corners";

/** The segment is p0 + b1 · e, and s runs from p0 to the ray's origin. */
const p0 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const e = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const s = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
/** The vertex normals. */
const n0 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const n1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const n2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** Sets the barycentrics, P, N and V for lines and points. P is the point of the segment that is closest to the ray. */
export function intersectLinesAndPoints(batch: Batch): void {
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    gatherEdges<Triples>(world.positions, packet, p0, e, s);
    const V = packet.V;
    V.setNormalized(neg(packet.D.x), neg(packet.D.y), neg(packet.D.z));
    s.set(sub(packet.O.x, p0.x), sub(packet.O.y, p0.y), sub(packet.O.z, p0.z));
    const EoV = e.dot(V);
    packet.b1 = saturate(div(sub(e.dot(s), mul(EoV, s.dot(V))), sub(e.dot(e), mul(EoV, EoV))));
    packet.b2 = ZERO;
    packet.isBack = ZERO;
    packet.P.setAlong(p0, e, packet.b1);

    gatherCorners<Triples>(world.normals, packet, n0, n1, n2);
    // Adding a little of V gives N = V where the normal is zero. Lines and points have no back, so N faces the eye.
    n0.setBarycentric(n0, n1, n2, packet.b1, ZERO);
    n0.setAlong(n0, V, splat(1e-6));
    const facesAway = lt(n0.dot(V), ZERO);
    packet.N.setNormalized(negateWhere(facesAway, n0.x), negateWhere(facesAway, n0.y), negateWhere(facesAway, n0.z));
  }
}
