// Flat and Gouraud shading where `LightingCache` cannot be used, because fragments that share a shading point differ:
// in shadow, occlusion, texture or view direction. The shading points are lit again for each fragment.
import { create } from "../math/arena";
import { Values, values } from "../math/arrays";
import { mul, ONE, sub } from "../math/simd";
import { Light, lights } from "../scene/light";
import { Reflection } from "../scene/material";
import { renderOptions } from "../scene/options";
import { View } from "../scene/view";
import { Batch, createBatch } from "./batch";
import { addDirectLight, evaluateIndirect } from "./illuminate";
import { resetLayerNormals } from "./pbr/layers";
import { sampleLight } from "./punctual-light";
import { isGouraud, loadShadingPoint, shadingPointsPerTriangle } from "./shading-point";
import { castShadows } from "./shadow";
import { applyStudio } from "./studio";

@unmanaged
export class UncachedLighting {
  view: View;
  /** For each corner, a copy of the batch in which every fragment is moved to its shading point. */
  corners: Values<Batch>;

  /** Sets I and `transmittance`. Reads the fragments' own P and N, for shadows. */
  shade(batch: Batch, isPrimary: bool): void {
    for (let corner = 0; corner < shadingPointsPerTriangle(); corner++) this.load(batch, corner, isPrimary);
    if (batch.material.reflection !== Reflection.Unlit) {
      for (let i = 0; i < lights.length; i++) this.addLight(batch, lights[i]);
      for (let corner = 0; corner < shadingPointsPerTriangle(); corner++) applyStudio(this.corners[corner]);
    }
    const corners = this.corners;
    for (let i = 0; i < batch.count; i += 4) {
      const packet = batch.packetOf(i);
      packet.transmittance.copy(corners[0].packetOf(i).transmittance);
      const I0 = corners[0].packetOf(i).I;
      if (isGouraud())
        packet.I.setBarycentric(I0, corners[1].packetOf(i).I, corners[2].packetOf(i).I, packet.b1, packet.b2);
      else packet.I.copy(I0);
    }
  }

  private load(batch: Batch, corner: i32, isPrimary: bool): void {
    const points = this.corners[corner];
    points.copy(batch);
    for (let i = 0; i < batch.count; i += 4) {
      const packet = batch.packetOf(i);
      const point = points.packetOf(i);
      for (let lane = 0; lane < 4; lane++)
        loadShadingPoint(point, lane, batch.material, packet.triangleLanes[lane], corner, packet.isBackAt(lane));
      if (batch.material.hasTextures)
        point.color.multiply(packet.colorTexel.x, packet.colorTexel.y, packet.colorTexel.z);
      resetLayerNormals(point);
      if (isPrimary) this.view.towardEye(point.P, point.V);
      else point.V.setNormalized(sub(packet.O.x, point.P.x), sub(packet.O.y, point.P.y), sub(packet.O.z, point.P.z));
      if (!isGouraud()) packet.N.copy(point.N);
    }
    evaluateIndirect(points);
  }

  /** Shadows are tested at the fragment, and the light is evaluated at its shading points. */
  private addLight(batch: Batch, light: Light): void {
    sampleLight(batch, light);
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) packet.attenuation = ONE;
    if (renderOptions.hasShadows) castShadows(batch, light);
    for (let corner = 0; corner < shadingPointsPerTriangle(); corner++) {
      const points = this.corners[corner];
      sampleLight(points, light);
      for (let i = 0; i < batch.count; i += 4)
        points.packetOf(i).attenuation = mul(points.packetOf(i).attenuation, batch.packetOf(i).attenuation);
      addDirectLight(points, light);
    }
  }
}

export function createUncachedLighting(view: View): UncachedLighting {
  const lighting = create<UncachedLighting>();
  lighting.view = view;
  lighting.corners = values<Batch>(3);
  for (let corner = 0; corner < 3; corner++) lighting.corners[corner] = createBatch();
  return lighting;
}
