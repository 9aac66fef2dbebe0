// KHR_materials_transmission: light that passes through the surface, as through glass.
import { madd, mul, splat } from "../../math/simd";
import { Material } from "../../scene/material";
import { Slot } from "../../scene/pbr";
import { Packet } from "../batch";
import { sampleSlot } from "./sample-slot";
import { readVolume, thicknessAt, transmittance } from "./volume";

/** A traced ray is not blurred by rough glass, so this much of the roughness becomes diffuse reflection instead. */
const FROSTING: f32 = 0.7;

/** @inline */
export function readTransmission(material: Material, packet: Packet): void {
  packet.transmission = splat(material.transmission);
  if (sampleSlot(material, Slot.Transmission, packet)) packet.transmission = mul(packet.transmission, packet.texel.x);
  if (material.hasVolume) readVolume(material, packet);
}

/** The transmission that is left after frosting. @inline */
export function clearTransmission(material: Material, packet: Packet): v128 {
  if (material.isBlendedGlass) return packet.transmission;
  return mul(packet.transmission, madd(packet.roughness, splat(-FROSTING), splat(1 + 0.05 * FROSTING)));
}

/** Sets the packet's transmittance. Where no ray will measure the solid, it includes what the solid absorbs. */
export function transmit(material: Material, packet: Packet, weight: v128): void {
  const T = packet.transmittance;
  T.setScaled(packet.color.x, packet.color.y, packet.color.z, weight);
  if (material.isBlendedGlass && material.absorbs) absorb(material, packet);
}

/** Dims the transmittance at front faces only, so that light that crosses a solid is absorbed once. */
export function absorb(material: Material, packet: Packet): void {
  const T = packet.transmittance;
  for (let lane = 0; lane < 4; lane++) {
    if (packet.isBackAt(lane)) continue;
    const left = transmittance(material.pbr.absorption, thicknessAt(material.pbr, packet, lane));
    T.setLane(lane, mul(T.lane(lane), left));
  }
}
