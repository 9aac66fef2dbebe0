// The one way from a visible point to its light, whichever engine found the point.

import { create } from "../math/arena";
import { ONE, ZERO } from "../math/simd";
import { Alpha, Reflection } from "../scene/material";
import { Engine, method, Shading } from "../scene/method";
import { Slot } from "../scene/texture";
import { View } from "../scene/view";
import { Batch, createBatch } from "./batch";
import { createFastPhong, FastPhong } from "./fast-phong";
import { illuminate } from "./illuminate";
import { locateOnMarks } from "./lines-and-points";
import { addEmissiveTexture, findAlpha, mapTextures } from "./mapping";
import { applyNormalMap } from "./normal-map";
import { hasOcclusion, occlusionAt } from "./occlusion";
import { findPbrInputs } from "./pbr/inputs";
import { createRelighter, Relighter } from "./relight";
import { createSites, Sites } from "./sites";
import { interpolateColors, interpolateNormals, locate } from "./surface";
import { DepthScale, measureDepths, showNormals } from "./views";

@unmanaged
export class Shader {
  view: View;
  sites: Sites;
  relighter: Relighter;
  fastPhong: FastPhong;
  depthScale: DepthScale;
  spare: Batch;

  /** Sets I for points that the camera sees, from their triangles and rays. */
  shade(batch: Batch): void {
    const material = batch.material;
    const hasShortcut =
      material.isPlain &&
      !method.hasShadows &&
      !hasOcclusion() &&
      !(method.engine === Engine.Raytrace && material.scatters);
    if (method.shading === Shading.Depth) {
      findSurface(batch, false);
      this.depthScale.show(batch);
    } else if (method.shading === Shading.Normals) {
      findSurface(batch, true);
      showNormals(batch);
    } else if (hasShortcut && method.lightsSites) {
      locate(batch);
      this.sites.shade(batch);
    } else if (hasShortcut && method.shading === Shading.FastPhong && this.fastPhong.serves(material)) {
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
    const material = batch.material;
    findSurface(batch, material.reflection !== Reflection.Unlit || method.shadesEverySample);
    interpolateColors(batch);
    if (material.hasTextures) mapTextures(batch, this.view);
    if (material.alpha !== Alpha.Opaque && !findAlpha(batch)) {
      for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
        packet.I.splat(ZERO);
        packet.passes.splat(ZERO);
      }
      return;
    }
    // Occlusion is known only for opaque surfaces that the camera sees.
    const isOccluded =
      hasOcclusion() && isSeenDirectly && material.alpha !== Alpha.Blend && material.transmission === 0;
    for (let packet = batch.first; packet !== batch.end; packet = packet.next)
      packet.occlusion = isOccluded ? occlusionAt(packet.x, packet.y, packet.P) : ONE;
    if (material.reflection === Reflection.Pbr) findPbrInputs(batch);
    // The clear coat has taken its copy of the smooth normal by now.
    if (material.has(Slot.Normal) && !material.isMark) applyNormalMap(batch);
    if (method.lightsSites && !material.isMark) this.relighter.shade(batch, isSeenDirectly);
    else illuminate(batch, method.hasShadows && !material.isMark);
    if (material.has(Slot.Emissive)) addEmissiveTexture(batch);
  }
}

function findSurface(batch: Batch, needsNormals: bool): void {
  if (batch.material.isMark) {
    locateOnMarks(batch);
    return;
  }
  locate(batch);
  if (needsNormals) interpolateNormals(batch);
}

export function createShader(view: View): Shader {
  const shader = create<Shader>();
  shader.view = view;
  if (method.lightsSites) {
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
