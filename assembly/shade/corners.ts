// An attribute at the three corners of a packet's four triangles.
import { wsOf } from "../math/lanes";
import { ALL_LANES, barycentric, bitmask, ieq, sub } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { world } from "../scene/world";
import { Packet } from "./batch";

export const a0 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
export const a1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
export const a2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** Fills `a0`, `a1` and `a2`. @inline */
export function gatherCorners<T>(attribute: T, packet: Packet): void {
  // Held in locals, since after each store the compiler would read them again.
  const p = world.corners(packet.triangleLanes[0]);
  const q = world.corners(packet.triangleLanes[1]);
  const r = world.corners(packet.triangleLanes[2]);
  const s = world.corners(packet.triangleLanes[3]);
  a0.gather(attribute[p[0]], attribute[q[0]], attribute[r[0]], attribute[s[0]]);
  a1.gather(attribute[p[1]], attribute[q[1]], attribute[r[1]], attribute[s[1]]);
  a2.gather(attribute[p[2]], attribute[q[2]], attribute[r[2]], attribute[s[2]]);
}

/** Whether a packet's triangles are those in `held`, as they are all across a large triangle. @inline */
export function hasTriangles(packet: Packet, held: v128): bool {
  return bitmask(ieq(packet.triangles, held)) === ALL_LANES;
}

/** Leaves the first corner's value in `a0`, and the steps from it to the others in `a1` and `a2`. @inline */
export function gatherEdges<T>(attribute: T, packet: Packet): void {
  gatherCorners<T>(attribute, packet);
  a1.set(sub(a1.x, a0.x), sub(a1.y, a0.y), sub(a1.z, a0.z));
  a2.set(sub(a2.x, a0.x), sub(a2.y, a0.y), sub(a2.z, a0.z));
}

/** The fourth component of an attribute at one corner. @inline */
export function gatherW<T>(attribute: T, packet: Packet, corner: i32): v128 {
  const triangles = packet.triangleLanes;
  return wsOf(
    attribute[world.vertex(triangles[0], corner)],
    attribute[world.vertex(triangles[1], corner)],
    attribute[world.vertex(triangles[2], corner)],
    attribute[world.vertex(triangles[3], corner)],
  );
}

export function interpolateW<T>(attribute: T, packet: Packet): v128 {
  return barycentric(
    gatherW<T>(attribute, packet, 0),
    gatherW<T>(attribute, packet, 1),
    gatherW<T>(attribute, packet, 2),
    packet.b1,
    packet.b2,
  );
}
