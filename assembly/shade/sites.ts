// Flat and Gouraud shading: light is evaluated at sites, which are polygons or vertices, and spread from there.
// Each side of a site is lit once, when it is first seen, so hidden ones cost nothing.
import { faceNormal } from "../geometry/face";
import { create } from "../math/arena";
import { Bytes, Ints, lanesOf, Vectors, values, zeros } from "../math/arrays";
import { add, anyLane, blend, mul, neg, ONE, times } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { BATCH_SIZE, Batch, createBatch, Packet } from "./batch";
import { illuminate } from "./illuminate";

const THIRD: f32 = 1.0 / 3.0;

const I1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const I2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** A key is twice a site's number, plus one for its back. */
@unmanaged
export class Sites {
  view: View;
  areVertices: bool;
  isKnown: Bytes;
  intensities: Vectors;
  /** Sites waiting to be lit together. */
  waiting: Batch;
  waitingKeys: Ints;
  waitingCount: i32;

  /** Sets I from the barycentrics. */
  shade(batch: Batch): void {
    this.waiting.material = batch.material;
    const corners = this.areVertices ? 3 : 1;
    for (let point = 0; point < batch.count; point++) {
      const packet = batch.packetOf(point);
      for (let corner = 0; corner < corners; corner++) {
        const key = this.key(packet, point & 3, corner);
        if (this.isKnown[key] === 0) this.request(key, packet.triangleLanes[point & 3]);
      }
    }
    this.lightWaiting();

    for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
      const I = packet.I;
      this.gather(I, packet, 0);
      if (!this.areVertices) continue;
      this.gather(I1, packet, 1);
      this.gather(I2, packet, 2);
      const b1 = packet.b1;
      const b2 = packet.b2;
      I.set(blend(I.x, I1.x, I2.x, b1, b2), blend(I.y, I1.y, I2.y, b1, b2), blend(I.z, I1.z, I2.z, b1, b2));
    }
  }

  @inline private key(packet: Packet, lane: i32, corner: i32): i32 {
    const triangle = packet.triangleLanes[lane];
    const site = this.areVertices ? world.vertex(triangle, corner) : triangle;
    return 2 * site - lanesOf<Packet, i32>(packet, offsetof<Packet>("isBack"))[lane];
  }

  @inline private gather(out: Vec3, packet: Packet, corner: i32): void {
    const known = this.intensities;
    out.gather(
      known[this.key(packet, 0, corner)],
      known[this.key(packet, 1, corner)],
      known[this.key(packet, 2, corner)],
      known[this.key(packet, 3, corner)],
    );
  }

  private request(key: i32, triangle: i32): void {
    const a = world.vertex(triangle, 0);
    const b = world.vertex(triangle, 1);
    const c = world.vertex(triangle, 2);
    const vertex = key >> 1;
    const positions = world.positions;
    const colors = world.colors;
    const hasNormal = this.areVertices && anyLane(f32x4.replace_lane(world.normals[vertex], 3, 0));
    const N = hasNormal ? world.normals[vertex] : faceNormal(positions, a, b, c);
    const P = this.areVertices ? positions[vertex] : mean(positions[a], positions[b], positions[c]);
    let tint = ONE;
    if (colors.exists) tint = this.areVertices ? colors[vertex] : mean(colors[a], colors[b], colors[c]);

    const packet = this.waiting.packetOf(this.waitingCount);
    const lane = this.waitingCount & 3;
    packet.P.setLane(lane, P);
    packet.N.setLane(lane, key & 1 ? neg(N) : N);
    packet.color.setLane(lane, mul(tint, this.waiting.material.color));
    this.isKnown[key] = 1;
    this.waitingKeys[this.waitingCount++] = key;
    if (this.waitingCount === BATCH_SIZE) this.lightWaiting();
  }

  private lightWaiting(): void {
    if (this.waitingCount === 0) return;
    const waiting = this.waiting;
    waiting.begin(waiting.material, this.waitingCount);
    for (let packet = waiting.first; packet !== waiting.end; packet = packet.next)
      this.view.towardEye(packet.P, packet.V);
    illuminate(waiting);
    for (let i = 0; i < this.waitingCount; i++)
      this.intensities[this.waitingKeys[i]] = waiting.packetOf(i).I.lane(i & 3);
    this.waitingCount = 0;
  }
}

/** @inline */
function mean(a: v128, b: v128, c: v128): v128 {
  return times(add(add(a, b), c), THIRD);
}

export function createSites(view: View, areVertices: bool): Sites {
  const sites = create<Sites>();
  const keyCount = 2 * (areVertices ? world.vertexCount : world.triangleCount);
  sites.view = view;
  sites.areVertices = areVertices;
  sites.isKnown = zeros<u8>(keyCount);
  sites.intensities = values<v128>(keyCount);
  sites.waiting = createBatch();
  sites.waitingKeys = values<i32>(BATCH_SIZE);
  return sites;
}
