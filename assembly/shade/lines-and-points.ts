import { Triples } from "../math/arrays";
import { div, lt, mul, neg, negateWhere, saturate, splat, sub, ZERO } from "../math/simd";
import { world } from "../scene/world";
import { Batch } from "./batch";
import { a0, a1, a2, gatherCorners, gatherEdges } from "./corners";

/** As `locate` and `interpolateNormals`, for lines and points: the place on the mark that is nearest the ray. */
export function intersectLinesAndPoints(batch: Batch): void {
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    gatherEdges<Triples>(world.positions, packet);
    const V = packet.V;
    V.setNormalized(neg(packet.D.x), neg(packet.D.y), neg(packet.D.z));
    a2.set(sub(packet.O.x, a0.x), sub(packet.O.y, a0.y), sub(packet.O.z, a0.z));
    const alongView = a1.dot(V);
    packet.b1 = saturate(div(sub(a1.dot(a2), mul(alongView, a2.dot(V))), sub(a1.dot(a1), mul(alongView, alongView))));
    packet.b2 = ZERO;
    packet.isBack = ZERO;
    packet.P.setAlong(a0, a1, packet.b1);

    gatherCorners<Triples>(world.normals, packet);
    // The little of V stands in for a normal of no length. A mark has no back, so the normal always faces the eye.
    a0.setBarycentric(a0, a1, a2, packet.b1, ZERO);
    a0.setAlong(a0, V, splat(1e-6));
    const facesAway = lt(a0.dot(V), ZERO);
    packet.N.setNormalized(negateWhere(facesAway, a0.x), negateWhere(facesAway, a0.y), negateWhere(facesAway, a0.z));
  }
}
