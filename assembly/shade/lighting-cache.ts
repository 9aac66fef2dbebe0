// Flat and Gouraud shading. Each side of a shading point is lit once, when first seen, so hidden ones cost nothing.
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
  isRequested: Bytes;
  intensities: Vectors;
  /** Shading points that are queued to be lit as one batch. */
  pending: Batch;
  pendingKeys: Ints;
  pendingCount: i32;

  /** Sets I from the barycentrics. */
  shade(batch: Batch): void {
    for (let fragment = 0; fragment < batch.count; fragment++) {
      const packet = batch.packetOf(fragment);
      this.request(batch.material, packet.triangleLanes[fragment & 3], packet.isBackAt(fragment & 3));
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

  /** Queues those of a triangle's shading points that are not lit yet. */
  @inline request(material: Material, triangle: i32, isBack: bool): void {
    for (let corner = 0; corner < shadingPointsPerTriangle(); corner++) {
      if (this.isRequested[keyOf(triangle, corner, isBack)] === 0) this.enqueue(material, triangle, corner, isBack);
    }
  }

  /** Lights the queued shading points. */
  flush(): void {
    if (this.pendingCount === 0) return;
    const pending = this.pending;
    pending.begin(pending.material, this.pendingCount);
    for (let packet = pending.first; packet !== pending.end; packet = packet.next)
      this.view.towardEye(packet.P, packet.V);
    illuminate(pending, false);
    for (let i = 0; i < this.pendingCount; i++)
      this.intensities[this.pendingKeys[i]] = pending.packetOf(i).I.lane(i & 3);
    this.pendingCount = 0;
  }

  /** The I of a shading point that has been requested and flushed. */
  @inline intensity(triangle: i32, corner: i32, isBack: bool): v128 {
    assert(this.pendingCount === 0, "the lighting cache was read before a flush");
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
    if (material !== this.pending.material) this.flush();
    this.pending.material = material;
    loadShadingPoint(
      this.pending.packetOf(this.pendingCount),
      this.pendingCount & 3,
      material,
      triangle,
      corner,
      isBack,
    );
    this.isRequested[key] = 1;
    this.pendingKeys[this.pendingCount++] = key;
    if (this.pendingCount === BATCH_SIZE) this.flush();
  }
}

export function createLightingCache(view: View): LightingCache {
  const cache = create<LightingCache>();
  const keyCount = 2 * (isGouraud() ? world.vertexCount : world.triangleCount);
  cache.view = view;
  cache.isRequested = zeros<u8>(keyCount);
  cache.intensities = values<v128>(keyCount);
  cache.pending = createBatch();
  cache.pendingKeys = values<i32>(BATCH_SIZE);
  return cache;
}
