// The one way from a visible point to its light, whichever engine found the point.

import { create } from "../math/arena";
import { ONE, ZERO } from "../math/simd";
import { AlphaMode, Reflection } from "../scene/material";
import { Engine, renderOptions, Shading } from "../scene/options";
import { Slot } from "../scene/texture";
import { View } from "../scene/view";
import { Batch, createBatch } from "./batch";
import { DepthScale, measureDepths, showNormals } from "./debug-views";
import { createFastPhong, FastPhong } from "./fast-phong";
import { illuminate } from "./illuminate";
import { createLightingCache, LightingCache } from "./lighting-cache";
import { intersectLinesAndPoints } from "./lines-and-points";
import { addEmissiveTexture, computeAlpha, mapTextures } from "./mapping";
import { applyNormalMap } from "./normal-map";
import { hasOcclusion, occlusionAt } from "./occlusion";
import { computePbrInputs } from "./pbr/inputs";
import { interpolateColors, interpolateNormals, intersectTriangles } from "./surface";
import { createUncachedLighting, UncachedLighting } from "./uncached-lighting";

@unmanaged
export class Shader {
  view: View;
  lightingCache: LightingCache;
  uncachedLighting: UncachedLighting;
  fastPhong: FastPhong;
  depthScale: DepthScale;
  spare: Batch;

  /** Sets I for points that the camera sees, from their triangles and rays. */
  shade(batch: Batch): void {
    const material = batch.material;
    const hasShortcut =
      material.isPlain &&
      !renderOptions.hasShadows &&
      !hasOcclusion() &&
      !(renderOptions.engine === Engine.Raytrace && material.spawnsRays);
    if (renderOptions.shading === Shading.Depth) {
      findSurface(batch, false);
      this.depthScale.show(batch);
    } else if (renderOptions.shading === Shading.Normals) {
      findSurface(batch, true);
      showNormals(batch);
    } else if (hasShortcut && renderOptions.lightsPerFaceOrVertex) {
      intersectTriangles(batch);
      this.lightingCache.shade(batch);
    } else if (hasShortcut && renderOptions.shading === Shading.FastPhong && this.fastPhong.supports(material)) {
      intersectTriangles(batch);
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
    findSurface(batch, material.reflection !== Reflection.Unlit || renderOptions.shadesEverySample);
    interpolateColors(batch);
    if (material.hasTextures) mapTextures(batch, this.view);
    if (material.alphaMode !== AlphaMode.Opaque && !computeAlpha(batch)) {
      for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
        packet.I.splat(ZERO);
        packet.transmittance.splat(ZERO);
      }
      return;
    }
    // Occlusion is known only for opaque surfaces that the camera sees.
    const isOccluded =
      hasOcclusion() && isSeenDirectly && material.alphaMode !== AlphaMode.Blend && material.transmission === 0;
    for (let packet = batch.first; packet !== batch.end; packet = packet.next)
      packet.ao = isOccluded ? occlusionAt(packet.x, packet.y, packet.P) : ONE;
    if (material.reflection === Reflection.Pbr) computePbrInputs(batch);
    // The clear coat has taken its copy of the smooth normal by now.
    if (material.has(Slot.Normal) && !material.isLineOrPoint) applyNormalMap(batch);
    if (renderOptions.lightsPerFaceOrVertex && !material.isLineOrPoint)
      this.uncachedLighting.shade(batch, isSeenDirectly);
    else illuminate(batch, renderOptions.hasShadows && !material.isLineOrPoint);
    if (material.has(Slot.Emissive)) addEmissiveTexture(batch);
  }
}

function findSurface(batch: Batch, needsNormals: bool): void {
  if (batch.material.isLineOrPoint) {
    intersectLinesAndPoints(batch);
    return;
  }
  intersectTriangles(batch);
  if (needsNormals) interpolateNormals(batch);
}

export function createShader(view: View): Shader {
  const shader = create<Shader>();
  shader.view = view;
  if (renderOptions.lightsPerFaceOrVertex) {
    shader.lightingCache = createLightingCache(view);
    shader.uncachedLighting = createUncachedLighting(view);
  }
  if (renderOptions.shading === Shading.FastPhong) {
    shader.fastPhong = createFastPhong(view);
    shader.spare = createBatch();
  }
  if (renderOptions.shading === Shading.Depth) shader.depthScale = measureDepths(view);
  return shader;
}
