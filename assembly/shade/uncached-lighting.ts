// Flat and Gouraud shading where a site's light differs from point to point, as it does under a shadow's edge or seen
// in a mirror. The reflection model still runs at the sites, but afresh for each point.
import { create } from "../math/arena";
import { Values, values } from "../math/arrays";
import { mul, ONE, sub } from "../math/simd";
import { Light, lights } from "../scene/light";
import { Reflection } from "../scene/material";
import { renderOptions } from "../scene/options";
import { View } from "../scene/view";
import { Batch, createBatch } from "./batch";
import { addDirectLight, evaluateIndirect } from "./illuminate";
import { sampleLight } from "./punctual-light";
import { isGouraud, loadShadingPoint, shadingPointsPerTriangle } from "./shading-point";
import { castShadows } from "./shadow";

@unmanaged
export class UncachedLighting {
  view: View;
  /** For each corner, the sites of a batch's points. */
  corners: Values<Batch>;

  /** Sets I. Needs the points' own normals. */
  shade(batch: Batch, isSeenDirectly: bool): void {
    for (let corner = 0; corner < shadingPointsPerTriangle(); corner++) this.load(batch, corner, isSeenDirectly);
    if (batch.material.reflection !== Reflection.Unlit) {
      for (let i = 0; i < lights.length; i++) this.addLight(batch, lights[i]);
    }
    const corners = this.corners;
    for (let point = 0; point < batch.count; point += 4) {
      const packet = batch.packetOf(point);
      packet.transmittance.copy(corners[0].packetOf(point).transmittance);
      const I0 = corners[0].packetOf(point).I;
      if (isGouraud())
        packet.I.setBarycentric(I0, corners[1].packetOf(point).I, corners[2].packetOf(point).I, packet.b1, packet.b2);
      else packet.I.copy(I0);
    }
  }

  private load(batch: Batch, corner: i32, isSeenDirectly: bool): void {
    const sites = this.corners[corner];
    sites.copy(batch);
    for (let point = 0; point < batch.count; point += 4) {
      const packet = batch.packetOf(point);
      const site = sites.packetOf(point);
      for (let lane = 0; lane < 4; lane++)
        loadShadingPoint(site, lane, batch.material, packet.triangleLanes[lane], corner, packet.isBackAt(lane));
      if (batch.material.hasTextures)
        site.color.multiply(packet.colorTexel.x, packet.colorTexel.y, packet.colorTexel.z);
      site.clearcoatN.copy(site.N);
      if (isSeenDirectly) this.view.towardEye(site.P, site.V);
      else site.V.setNormalized(sub(packet.O.x, site.P.x), sub(packet.O.y, site.P.y), sub(packet.O.z, site.P.z));
      if (!isGouraud()) packet.N.copy(site.N);
    }
    evaluateIndirect(sites);
  }

  private addLight(batch: Batch, light: Light): void {
    sampleLight(batch, light);
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) packet.f = ONE;
    if (renderOptions.hasShadows) castShadows(batch, light);
    for (let corner = 0; corner < shadingPointsPerTriangle(); corner++) {
      const sites = this.corners[corner];
      sampleLight(sites, light);
      for (let point = 0; point < batch.count; point += 4)
        sites.packetOf(point).f = mul(sites.packetOf(point).f, batch.packetOf(point).f);
      addDirectLight(sites, light);
    }
  }
}

export function createUncachedLighting(view: View): UncachedLighting {
  const relighter = create<UncachedLighting>();
  relighter.view = view;
  relighter.corners = values<Batch>(3);
  for (let corner = 0; corner < 3; corner++) relighter.corners[corner] = createBatch();
  return relighter;
}
