// Chooses the reflection model. Each has an indirect term, and a direct term for one light.

import { splatX, splatY, splatZ } from "../math/lanes";
import { add, mix, mul, ONE, splat } from "../math/simd";
import { Light, lights } from "../scene/light";
import { Material, Reflection } from "../scene/material";
import { Engine, renderOptions } from "../scene/options";
import { Batch } from "./batch";
import { hasGreyEnvironment } from "./environment";
import { hasOcclusion } from "./occlusion";
import { pbrDirect } from "./pbr/direct";
import { isGrey, pbrInGreyLight, supportsGreyLight } from "./pbr/grey-light";
import { pbrIndirect } from "./pbr/indirect";
import { phongAmbient, phongDirect } from "./phong";
import { sampleLight } from "./punctual-light";
import { castShadows } from "./shadow";
import { applyStudio } from "./studio";

/** Sets I from P, N, V and the colour. */
export function illuminate(batch: Batch, hasShadows: bool): void {
  if (batch.material.reflection === Reflection.Unlit) {
    shadeUnlit(batch);
    return;
  }
  if (!hasShadows && isPbrInGreyLight(batch.material)) {
    pbrInGreyLight(batch, lights[0]);
  } else {
    evaluateIndirect(batch);
    for (let i = 0; i < lights.length; i++) {
      sampleLight(batch, lights[i]);
      if (hasShadows) castShadows(batch, lights[i]);
      addDirectLight(batch, lights[i]);
    }
  }
  applyStudio(batch);
}

/** The built-in light that comes with an environment is one directional light. The ray tracer needs more than I. */
function isPbrInGreyLight(material: Material): bool {
  return (
    material.reflection === Reflection.Pbr &&
    hasGreyEnvironment() &&
    renderOptions.lightsAreForPhong &&
    lights.length === 1 &&
    isGrey(lights[0].I) &&
    renderOptions.engine !== Engine.Raytrace &&
    supportsGreyLight(material)
  );
}

/** Sets I to the emitted, ambient and environment light. */
export function evaluateIndirect(batch: Batch): void {
  if (batch.material.reflection === Reflection.Unlit) shadeUnlit(batch);
  else if (batch.material.reflection === Reflection.Pbr) pbrIndirect(batch);
  else phongAmbient(batch);
}

/** Adds one light to I, from the L and `attenuation` that `sampleLight` set for it. */
export function addDirectLight(batch: Batch, light: Light): void {
  if (renderOptions.lightsAreForPhong && hasOcclusion()) {
    // The built-in lights stand for large area lights, so ambient occlusion dims them too, at half strength.
    for (let packet = batch.first; packet !== batch.end; packet = packet.next)
      packet.attenuation = mul(packet.attenuation, mix(ONE, packet.ao, splat(0.5)));
  }
  if (batch.material.reflection === Reflection.Pbr) pbrDirect(batch, light);
  else phongDirect(batch, light);
}

function shadeUnlit(batch: Batch): void {
  const emissive = batch.material.emissive;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const color = packet.color;
    // Eye-dome lighting darkens the same hollows, so with it occlusion has half its strength.
    const ao = batch.material.hasEyeDome ? mix(ONE, packet.ao, splat(0.5)) : packet.ao;
    if (batch.material.isLineOrPoint) color.setScaled(color.x, color.y, color.z, ao);
    packet.I.set(add(color.x, splatX(emissive)), add(color.y, splatY(emissive)), add(color.z, splatZ(emissive)));
  }
}
