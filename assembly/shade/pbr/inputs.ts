// A `pbr` material's values at each point: its factors times its textures, in glTF's channels.
import { madd, max, mul, ONE, saturate, splat, sub, times } from "../../math/simd";
import { Material } from "../../scene/material";
import { Slot } from "../../scene/texture";
import { Batch, Packet } from "../batch";
import { perturbNormal } from "../normal-map";
import { sample } from "../sampler";

/** Below this a highlight is too small for single precision, and for any pixel. */
const LEAST_ROUGHNESS: f32 = 0.05;

/** Leaves a texture's value in `texel`, if the material has it. @inline */
function reads(material: Material, slot: Slot, packet: Packet): bool {
  if (material.has(slot)) sample(material.textures[slot], packet);
  return material.has(slot);
}

/** @inline */
function usable(roughness: v128): v128 {
  return max(splat(LEAST_ROUGHNESS), saturate(roughness));
}

export function computePbrInputs(batch: Batch): void {
  const material = batch.material;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    if (material.pbr.clearcoat > 0) findClearcoat(material, packet);
    if (material.pbr.hasSheen) findSheen(material, packet);
    findBase(material, packet);
  }
}

/** @inline */
function findBase(material: Material, packet: Packet): void {
  const pbr = material.pbr;
  const texel = packet.texel;
  const F0 = packet.F0;
  packet.metallic = splat(pbr.metallic);
  packet.roughness = splat(pbr.roughness);
  packet.F90 = splat(pbr.specular);
  packet.transmission = splat(material.transmission);
  F0.splat(pbr.F0);
  if (material.hasTextures) {
    if (reads(material, Slot.MetallicRoughness, packet)) {
      packet.roughness = mul(packet.roughness, texel.y);
      packet.metallic = mul(packet.metallic, texel.z);
    }
    if (reads(material, Slot.Metallic, packet)) packet.metallic = mul(packet.metallic, texel.x);
    if (reads(material, Slot.Roughness, packet)) packet.roughness = mul(packet.roughness, texel.x);
    if (reads(material, Slot.SpecularGlossiness, packet)) {
      F0.multiply(texel.x, texel.y, texel.z);
      packet.roughness = sub(ONE, times(packet.texelAlpha, 1 - pbr.roughness));
    }
    if (reads(material, Slot.Specular, packet)) packet.F90 = mul(packet.F90, packet.texelAlpha);
    if (reads(material, Slot.SpecularColor, packet)) F0.multiply(texel.x, texel.y, texel.z);
    if (reads(material, Slot.Transmission, packet)) packet.transmission = mul(packet.transmission, texel.x);
    if (reads(material, Slot.Occlusion, packet))
      packet.ao = mul(packet.ao, madd(sub(texel.x, ONE), splat(pbr.occlusionStrength), ONE));
  }
  F0.setScaled(saturate(F0.x), saturate(F0.y), saturate(F0.z), packet.F90);
  packet.roughness = usable(packet.roughness);
}

function findClearcoat(material: Material, packet: Packet): void {
  const pbr = material.pbr;
  packet.clearcoat = times(reads(material, Slot.Clearcoat, packet) ? packet.texel.x : ONE, pbr.clearcoat);
  packet.clearcoatRoughness = usable(
    times(reads(material, Slot.ClearcoatRoughness, packet) ? packet.texel.y : ONE, pbr.clearcoatRoughness),
  );
  packet.clearcoatN.copy(packet.N);
  if (material.has(Slot.ClearcoatNormal))
    perturbNormal(packet.clearcoatN, material.textures[Slot.ClearcoatNormal], pbr.clearcoatNormalScale, packet);
}

function findSheen(material: Material, packet: Packet): void {
  packet.sheenColor.splat(material.pbr.sheenColor);
  if (reads(material, Slot.SheenColor, packet))
    packet.sheenColor.multiply(packet.texel.x, packet.texel.y, packet.texel.z);
  packet.sheenRoughness = usable(
    times(reads(material, Slot.SheenRoughness, packet) ? packet.texelAlpha : ONE, material.pbr.sheenRoughness),
  );
}
