// The entry to shading, for every engine: from a batch of fragments to the radiance of each.

import { create } from "../math/arena";
import { max, ONE, ZERO } from "../math/simd";
import { AlphaMode, Reflection } from "../scene/material";
import { Engine, renderOptions, Shading } from "../scene/options";
import { Slot } from "../scene/pbr";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Batch, createBatch } from "./batch";
import { widenByCurvature } from "./curvature";
import { DepthScale, measureDepths, showNormals } from "./debug-views";
import { createEnvironmentShadow, EnvironmentShadow } from "./environment-shadow";
import { createEyeDome, EyeDome } from "./eye-dome";
import { createFastPhong, FastPhong } from "./fast-phong";
import { illuminate } from "./illuminate";
import { environmentCastsShadows } from "./indirect-light";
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
  environmentShadow: EnvironmentShadow;
  depthScale: DepthScale;
  eyeDome: EyeDome;
  exactBatch: Batch;

  /** Sets I for fragments that the camera sees directly, from their triangles and rays. */
  shade(batch: Batch): void {
    const material = batch.material;
    const allowsFastPath =
      material.isPlain &&
      !renderOptions.hasShadows &&
      !hasOcclusion() &&
      !(renderOptions.engine === Engine.Raytrace && material.spawnsRays);
    if (renderOptions.shading === Shading.Depth) {
      intersectSurface(batch, false);
      this.depthScale.show(batch);
    } else if (renderOptions.shading === Shading.Normals) {
      intersectSurface(batch, true);
      showNormals(batch);
    } else if (allowsFastPath && renderOptions.lightsPerFaceOrVertex) {
      intersectTriangles(batch);
      this.lightingCache.shade(batch);
    } else if (allowsFastPath && renderOptions.shading === Shading.FastPhong && this.fastPhong.supports(material)) {
      intersectTriangles(batch);
      interpolateColors(batch);
      this.fastPhong.shade(batch, this.exactBatch);
    } else {
      this.shadeGeneral(batch, true);
    }
  }

  /** The same for the hits of reflected and refracted rays, which have no position on the screen. */
  shadeSecondary(batch: Batch): void {
    this.shadeGeneral(batch, false);
  }

  /** The path that handles every material. It also sets the surface fields that the ray tracer reads afterwards. */
  private shadeGeneral(batch: Batch, isPrimary: bool): void {
    const material = batch.material;
    intersectSurface(batch, material.reflection !== Reflection.Unlit || renderOptions.shadesEverySample);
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
    const hasAo = hasOcclusion() && isPrimary && material.alphaMode !== AlphaMode.Blend && material.transmission === 0;
    for (let packet = batch.first; packet !== batch.end; packet = packet.next)
      packet.ao = hasAo ? occlusionAt(packet.x, packet.y, packet.P) : ONE;
    if (environmentCastsShadows()) this.environmentShadow.cast(batch, isPrimary);
    if (material.reflection === Reflection.Pbr) computePbrInputs(batch);
    if (isPrimary) widenByCurvature(batch, this.view);
    else if (material.reflection === Reflection.Pbr) roughen(batch);
    // This comes after the `pbr` inputs, because the clear coat copies the unperturbed normal.
    if (material.has(Slot.Normal) && !material.isLineOrPoint) applyNormalMap(batch);
    if (renderOptions.lightsPerFaceOrVertex && !material.isLineOrPoint) this.uncachedLighting.shade(batch, isPrimary);
    else illuminate(batch, renderOptions.hasShadows && !material.isLineOrPoint);
    if (material.hasEyeDome) this.eyeDome.shade(batch);
    if (material.has(Slot.Emissive)) addEmissiveTexture(batch);
  }
}

/** Glass is left as it is, since its roughness also frosts it. */
function roughen(batch: Batch): void {
  if (batch.material.transmission > 0) return;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next)
    packet.roughness = max(packet.roughness, packet.minRoughness);
}

function intersectSurface(batch: Batch, needsNormals: bool): void {
  if (batch.first.isRun) return;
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
    shader.exactBatch = createBatch();
  }
  if (environmentCastsShadows()) shader.environmentShadow = createEnvironmentShadow(view);
  if (renderOptions.shading === Shading.Depth) shader.depthScale = measureDepths(view);
  if (world.pointRadii.exists) shader.eyeDome = createEyeDome(view);
  return shader;
}
