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
  const isUniform = hasUniformInputs(material);
  const isPacked = packsOcclusion(material);
  const end = isUniform ? batch.first.next : batch.end;
  for (let packet = batch.first; packet !== end; packet = packet.next) {
    readBase(material, packet, isPacked);
    readSpecular(material, packet);
    readTransmission(material, packet);
  }
  if (isUniform) repeatInputs(batch);
  if (material.has(Slot.Occlusion) && !isPacked)
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) readOcclusion(material, packet);
  if (hasLayers(material))
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) readLayers(material, packet);
}

/** Whether metallic, roughness, F0, F90 and transmission are the same all over the surface. */
export function hasUniformInputs(material: Material): bool {
  return !(
    material.hasVolume ||
    material.has(Slot.MetallicRoughness) ||
    material.has(Slot.Metallic) ||
    material.has(Slot.Roughness) ||
    material.has(Slot.SpecularGlossiness) ||
    material.has(Slot.Specular) ||
    material.has(Slot.SpecularColor) ||
    material.has(Slot.Transmission)
  );
}

/** Gives every packet the first one's inputs. */
function repeatInputs(batch: Batch): void {
  const first = batch.first;
  for (let packet = first.next, end = batch.end; packet !== end; packet = packet.next) {
    packet.metallic = first.metallic;
    packet.roughness = first.roughness;
    packet.F0.copy(first.F0);
    packet.F90 = first.F90;
    packet.transmission = first.transmission;
  }
}

/** Whether occlusion is the red channel of the metallic-roughness texture, so that one sample gives all three. */
function packsOcclusion(material: Material): bool {
  if (!material.has(Slot.Occlusion) || !material.has(Slot.MetallicRoughness)) return false;
  return material.textures[Slot.Occlusion].equals(material.textures[Slot.MetallicRoughness]);
}

/** @inline */
function readOcclusion(material: Material, packet: Packet): void {
  sampleSlot(material, Slot.Occlusion, packet);
  applyOcclusion(material, packet);
}

/** @inline */
function applyOcclusion(material: Material, packet: Packet): void {
  packet.ao = mul(
    packet.ao,
    madd(sub(packet.texel.x, ONE), splat(material.pbr.scalar(Parameter.OcclusionStrength)), ONE),
  );
}

/** Sets metallic, roughness and F0. @inline */
function readBase(material: Material, packet: Packet, packsOcclusion: bool): void {
  const pbr = material.pbr;
  const texel = packet.texel;
  let metallic = splat(pbr.scalar(Parameter.Metallic));
  let roughness = splat(pbr.scalar(Parameter.Roughness));
  packet.F0.splat(pbr.color(Parameter.F0));
  if (material.hasTextures) {
    if (sampleSlot(material, Slot.MetallicRoughness, packet)) {
      roughness = mul(roughness, texel.y);
      metallic = mul(metallic, texel.z);
      if (packsOcclusion) applyOcclusion(material, packet);
    }
    if (sampleSlot(material, Slot.Metallic, packet)) metallic = mul(metallic, texel.x);
    if (sampleSlot(material, Slot.Roughness, packet)) roughness = mul(roughness, texel.x);
    if (sampleSlot(material, Slot.SpecularGlossiness, packet)) {
      packet.F0.multiply(texel.x, texel.y, texel.z);
      roughness = sub(ONE, times(packet.texelAlpha, 1 - pbr.scalar(Parameter.Roughness)));
    }
  }
  packet.metallic = metallic;
  packet.roughness = clampRoughness(roughness);
}
