// KHR_materials_specular: the strength and colour of a dielectric's reflection.
import { mul, saturate, splat } from "../../math/simd";
import { Material } from "../../scene/material";
import { Parameter, Slot } from "../../scene/pbr";
import { Packet } from "../batch";
import { sampleSlot } from "./sample-slot";

/** F90 = specular, and F0 = min(F0 · specularColor, 1) · specular. @inline */
export function readSpecular(material: Material, packet: Packet): void {
  const F0 = packet.F0;
  let specular = splat(material.pbr.scalar(Parameter.SpecularFactor));
  if (sampleSlot(material, Slot.Specular, packet)) specular = mul(specular, packet.texelAlpha);
  if (sampleSlot(material, Slot.SpecularColor, packet)) F0.multiply(packet.texel.x, packet.texel.y, packet.texel.z);
  F0.setScaled(saturate(F0.x), saturate(F0.y), saturate(F0.z), specular);
  packet.F90 = specular;
}
