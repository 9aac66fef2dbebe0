// Gathers a vertex attribute from the corners of a packet's four triangles, one triangle in each lane.
import { wsOf } from "../math/lanes";
import { ALL_LANES, barycentric, bitmask, ieq, sub } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { world } from "../scene/world";
import { Packet } from "./batch";

/** `Triples` or `Vectors`. The functions are generic, so that each gets its own inlined loads. */
interface VertexAttribute {
  [key: number]: v128;
}

/** Writes the attribute's xyz at corners 0, 1 and 2 to `a0`, `a1` and `a2`. @inline */
export function gatherCorners<T extends VertexAttribute>(
  attribute: T,
  packet: Packet,
  a0: Vec3,
  a1: Vec3,
  a2: Vec3,
): void {
  // Held in locals, since after each store the compiler would read them again.
  const p = world.corners(packet.triangleLanes[0]);
  const q = world.corners(packet.triangleLanes[1]);
  const r = world.corners(packet.triangleLanes[2]);
  const s = world.corners(packet.triangleLanes[3]);
  a0.gather(attribute[p[0]], attribute[q[0]], attribute[r[0]], attribute[s[0]]);
  a1.gather(attribute[p[1]], attribute[q[1]], attribute[r[1]], attribute[s[1]]);
  a2.gather(attribute[p[2]], attribute[q[2]], attribute[r[2]], attribute[s[2]]);
}

/** Whether the packet has these triangles. Inside a large triangle, that saves gathering again. @inline */
export function hasTriangles(packet: Packet, triangles: v128): bool {
  return bitmask(ieq(packet.triangles, triangles)) === ALL_LANES;
}

/** Writes corner 0's value to `a0`, and the edges e1 = a1 − a0 and e2 = a2 − a0. @inline */
export function gatherEdges<T extends VertexAttribute>(
  attribute: T,
  packet: Packet,
  a0: Vec3,
  e1: Vec3,
  e2: Vec3,
): void {
  const p = world.corners(packet.triangleLanes[0]);
  const p0 = attribute[p[0]];
  if (packet.isRun) {
    e1.splat(sub(attribute[p[1]], p0));
    e2.splat(sub(attribute[p[2]], p0));
    a0.splat(p0);
    return;
  }
  // Held in locals, since after each store the compiler would read them again.
  const q = world.corners(packet.triangleLanes[1]);
  const r = world.corners(packet.triangleLanes[2]);
  const s = world.corners(packet.triangleLanes[3]);
  const q0 = attribute[q[0]];
  const r0 = attribute[r[0]];
  const s0 = attribute[s[0]];
  a0.gather(p0, q0, r0, s0);
  e1.gather(sub(attribute[p[1]], p0), sub(attribute[q[1]], q0), sub(attribute[r[1]], r0), sub(attribute[s[1]], s0));
  e2.gather(sub(attribute[p[2]], p0), sub(attribute[q[2]], q0), sub(attribute[r[2]], r0), sub(attribute[s[2]], s0));
}

/** The attribute at one fragment's barycentrics. Four of these need one transpose, where their corners need three. @inline */
export function interpolate<T extends VertexAttribute>(attribute: T, packet: Packet, lane: i32): v128 {
  const corners = world.corners(packet.triangleLanes[lane]);
  const b1 = v128.load32_splat(packet.b1Lanes.addressOf(lane));
  const b2 = v128.load32_splat(packet.b2Lanes.addressOf(lane));
  return barycentric(attribute[corners[0]], attribute[corners[1]], attribute[corners[2]], b1, b2);
}

/** The attribute's w component at one corner. @inline */
export function gatherW<T extends VertexAttribute>(attribute: T, packet: Packet, corner: i32): v128 {
  const triangles = packet.triangleLanes;
  return wsOf(
    attribute[world.vertex(triangles[0], corner)],
    attribute[world.vertex(triangles[1], corner)],
    attribute[world.vertex(triangles[2], corner)],
    attribute[world.vertex(triangles[3], corner)],
  );
}

/** The attribute's w component at the packet's barycentrics. */
export function interpolateW<T extends VertexAttribute>(attribute: T, packet: Packet): v128 {
  return wsOf(
    interpolate<T>(attribute, packet, 0),
    interpolate<T>(attribute, packet, 1),
    interpolate<T>(attribute, packet, 2),
    interpolate<T>(attribute, packet, 3),
  );
}
