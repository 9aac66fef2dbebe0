// Ray differentials (Igehy, 1999): how the barycentrics change from one pixel's ray to the next.

import { Triples } from "../math/arrays";
import { splatX, splatY, splatZ } from "../math/lanes";
import { abs, div, mul, neg, ONE, sub, times } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Packet } from "./batch";
import { gatherEdges } from "./corners";

const e1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const e2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
/** Scratch. */
const p = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const q = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** Sets each of `b1` and `b2` to a barycentric and its change across a cell: x = b, y = db/dx, z = db/dy. */
export function differentiate(packet: Packet, view: View, b1: Vec3, b2: Vec3): void {
  if (packet.isRun) differentiateRun(packet, b1, b2);
  else differentiateRays(packet, view, b1, b2);
}

/** Each barycentric is a quotient of two planes. @inline */
function differentiateRun(packet: Packet, b1: Vec3, b2: Vec3): void {
  const perX = packet.planesPerX;
  const perY = packet.planesPerY;
  const scale = packet.cellOverDet;
  b1.x = packet.b1;
  b2.x = packet.b2;
  b1.y = mul(sub(splatX(perX), mul(packet.b1, splatZ(perX))), scale);
  b2.y = mul(sub(splatY(perX), mul(packet.b2, splatZ(perX))), scale);
  b1.z = mul(sub(splatX(perY), mul(packet.b1, splatZ(perY))), scale);
  b2.z = mul(sub(splatY(perY), mul(packet.b2, splatZ(perY))), scale);
}

/** @inline */
function differentiateRays(packet: Packet, view: View, b1: Vec3, b2: Vec3): void {
  gatherEdges<Triples>(world.positions, packet, p, e1, e2);
  const depth = view.orthographic ? ONE : abs(view.depthOf(packet.P));
  q.setCross(e1, e2);
  const scale = div(times(depth, view.grid.cellHeight), q.dot(packet.D));
  b1.x = packet.b1;
  b2.x = packet.b2;
  p.splat(view.orthographic ? view.originPerX : view.directionPerX);
  q.setCross(p, packet.D);
  b1.y = mul(q.dot(e2), neg(scale));
  b2.y = mul(q.dot(e1), scale);
  p.splat(view.orthographic ? view.originPerY : view.directionPerY);
  q.setCross(p, packet.D);
  b1.z = mul(q.dot(e2), neg(scale));
  b2.z = mul(q.dot(e1), scale);
}
