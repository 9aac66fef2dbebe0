// A `pbr` material's values at each point: its factors times its textures, in glTF's channels.
import { madd, mul, ONE, splat, sub, times } from "../../math/simd";
import { Material } from "../../scene/material";
import { Parameter, Slot } from "../../scene/pbr";
import { Batch, Packet } from "../batch";
import { clampRoughness } from "./brdf";
import { hasLayers, readLayers } from "./layers";
import { sampleSlot } from "./sample-slot";
import { readSpecular } from "./specular";
import { readTransmission } from "./transmission";

export function computePbrInputs(batch: Batch): void {
  const material = batch.material;
  const isLayered = hasLayers(material);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    readBase(material, packet);
    readSpecular(material, packet);
    readTransmission(material, packet);
    if (isLayered) readLayers(material, packet);
  }
}

/** Sets metallic, roughness and F0, and multiplies in the occlusion texture. @inline */
function readBase(material: Material, packet: Packet): void {
  const pbr = material.pbr;
  const texel = packet.texel;
  let metallic = splat(pbr.scalar(Parameter.Metallic));
  let roughness = splat(pbr.scalar(Parameter.Roughness));
  packet.F0.splat(pbr.color(Parameter.F0));
  if (material.hasTextures) {
    if (sampleSlot(material, Slot.MetallicRoughness, packet)) {
      roughness = mul(roughness, texel.y);
      metallic = mul(metallic, texel.z);
    }
    if (sampleSlot(material, Slot.Metallic, packet)) metallic = mul(metallic, texel.x);
    if (sampleSlot(material, Slot.Roughness, packet)) roughness = mul(roughness, texel.x);
    if (sampleSlot(material, Slot.SpecularGlossiness, packet)) {
      packet.F0.multiply(texel.x, texel.y, texel.z);
      roughness = sub(ONE, times(packet.texelAlpha, 1 - pbr.scalar(Parameter.Roughness)));
    }
    if (sampleSlot(material, Slot.Occlusion, packet))
      packet.ao = mul(packet.ao, madd(sub(texel.x, ONE), splat(pbr.scalar(Parameter.OcclusionStrength)), ONE));
  }
  packet.metallic = metallic;
  packet.roughness = clampRoughness(roughness);
}
