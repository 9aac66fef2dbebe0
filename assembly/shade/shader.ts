// The one way from a visible point to its light, whichever engine found the point.
import { create } from "../math/arena";
import { Reflection } from "../scene/material";
import { method, Shading } from "../scene/method";
import { View } from "../scene/view";
import { Batch, createBatch } from "./batch";
import { createFastPhong, FastPhong } from "./fast-phong";
import { illuminate } from "./illuminate";
import { createRelighter, Relighter } from "./relight";
import { createSites, Sites } from "./sites";
import { interpolateColors, interpolateNormals, locate } from "./surface";
import { DepthScale, measureDepths, showNormals } from "./views";

@unmanaged
export class Shader {
  sites: Sites;
  relighter: Relighter;
  fastPhong: FastPhong;
  depthScale: DepthScale;
  spare: Batch;

  /** Sets I for points that the camera sees, from their triangles and rays. */
  shade(batch: Batch): void {
    const material = batch.material;
    const shading = method.shading;
    if (shading === Shading.Depth) {
      locate(batch);
      this.depthScale.show(batch);
    } else if (shading === Shading.Normals) {
      locate(batch);
      interpolateNormals(batch);
      showNormals(batch);
    } else if (method.shadesEverySample && (method.hasShadows || sendsRaysOn(batch))) {
      this.shadeFully(batch, true);
    } else if (shading === Shading.Flat || shading === Shading.Gouraud) {
      locate(batch);
      this.sites.shade(batch);
    } else if (shading === Shading.FastPhong && this.fastPhong.serves(material)) {
      locate(batch);
      interpolateColors(batch);
      this.fastPhong.shade(batch, this.spare);
    } else {
      this.shadeFully(batch, true);
    }
  }

  /** The same for points that a mirrored or refracted ray has found, which have no place on the screen. */
  shadeSecondary(batch: Batch): void {
    this.shadeFully(batch, false);
  }

  /** Leaves every field of the packets set. */
  private shadeFully(batch: Batch, isSeenDirectly: bool): void {
    locate(batch);
    if (batch.material.reflection !== Reflection.Unlit || method.shadesEverySample) interpolateNormals(batch);
    interpolateColors(batch);
    if (method.shading === Shading.Flat || method.shading === Shading.Gouraud)
      this.relighter.shade(batch, isSeenDirectly);
    else illuminate(batch, method.hasShadows);
  }
}

/** @inline */
function sendsRaysOn(batch: Batch): bool {
  return batch.material.reflectivity > 0 || batch.material.transmission > 0;
}

export function createShader(view: View): Shader {
  const shader = create<Shader>();
  if (method.shading === Shading.Flat || method.shading === Shading.Gouraud) {
    shader.sites = createSites(view);
    shader.relighter = createRelighter(view);
  }
  if (method.shading === Shading.FastPhong) {
    shader.fastPhong = createFastPhong(view);
    shader.spare = createBatch();
  }
  if (method.shading === Shading.Depth) shader.depthScale = measureDepths(view);
  return shader;
}
