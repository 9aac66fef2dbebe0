// Flat and Gouraud shading. Each side of a site is lit once, when it is first seen, so hidden ones cost nothing.
import { create } from "../math/arena";
import { Bytes, Ints, Vectors, values, zeros } from "../math/arrays";
import { Vec3 } from "../math/vec3";
import { Material } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { BATCH_SIZE, Batch, createBatch, Packet } from "./batch";
import { illuminate } from "./illuminate";
import { isGouraud, loadShadingPoint, shadingPointIndex, shadingPointsPerTriangle } from "./shading-point";

const I1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const I2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** @inline */
function keyOf(triangle: i32, corner: i32, isBack: bool): i32 {
  return 2 * shadingPointIndex(triangle, corner) + i32(isBack);
}

@unmanaged
export class LightingCache {
  view: View;
  isKnown: Bytes;
  intensities: Vectors;
  /** Sites waiting to be lit together. */
  waiting: Batch;
  waitingKeys: Ints;
  waitingCount: i32;

  /** Sets I from the barycentrics. */
  shade(batch: Batch): void {
    for (let point = 0; point < batch.count; point++) {
      const packet = batch.packetOf(point);
      this.request(batch.material, packet.triangleLanes[point & 3], packet.isBackAt(point & 3));
    }
    this.flush();

    for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
      this.gather(packet.I, packet, 0);
      if (!isGouraud()) continue;
      this.gather(I1, packet, 1);
      this.gather(I2, packet, 2);
      packet.I.setBarycentric(packet.I, I1, I2, packet.b1, packet.b2);
    }
  }

  /** Asks for a triangle's sites. All requests until `lightWaiting` have one material. */
  @inline request(material: Material, triangle: i32, isBack: bool): void {
    for (let corner = 0; corner < shadingPointsPerTriangle(); corner++) {
      if (this.isKnown[keyOf(triangle, corner, isBack)] === 0) this.enqueue(material, triangle, corner, isBack);
    }
  }

  flush(): void {
    if (this.waitingCount === 0) return;
    const waiting = this.waiting;
    waiting.begin(waiting.material, this.waitingCount);
    for (let packet = waiting.first; packet !== waiting.end; packet = packet.next)
      this.view.towardEye(packet.P, packet.V);
    illuminate(waiting, false);
    for (let i = 0; i < this.waitingCount; i++)
      this.intensities[this.waitingKeys[i]] = waiting.packetOf(i).I.lane(i & 3);
    this.waitingCount = 0;
  }

  @inline intensity(triangle: i32, corner: i32, isBack: bool): v128 {
    return this.intensities[keyOf(triangle, corner, isBack)];
  }

  @inline private gather(out: Vec3, packet: Packet, corner: i32): void {
    const triangles = packet.triangleLanes;
    out.gather(
      this.intensity(triangles[0], corner, packet.isBackAt(0)),
      this.intensity(triangles[1], corner, packet.isBackAt(1)),
      this.intensity(triangles[2], corner, packet.isBackAt(2)),
      this.intensity(triangles[3], corner, packet.isBackAt(3)),
    );
  }

  private enqueue(material: Material, triangle: i32, corner: i32, isBack: bool): void {
    const key = keyOf(triangle, corner, isBack);
    this.waiting.material = material;
    loadShadingPoint(
      this.waiting.packetOf(this.waitingCount),
      this.waitingCount & 3,
      material,
      triangle,
      corner,
      isBack,
    );
    this.isKnown[key] = 1;
    this.waitingKeys[this.waitingCount++] = key;
    if (this.waitingCount === BATCH_SIZE) this.flush();
  }
}

export function createLightingCache(view: View): LightingCache {
  const sites = create<LightingCache>();
  const keyCount = 2 * (isGouraud() ? world.vertexCount : world.triangleCount);
  sites.view = view;
  sites.isKnown = zeros<u8>(keyCount);
  sites.intensities = values<v128>(keyCount);
  sites.waiting = createBatch();
  sites.waitingKeys = values<i32>(BATCH_SIZE);
  return sites;
}
