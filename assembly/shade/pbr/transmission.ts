// KHR_materials_transmission: light that passes through the surface, as through glass.
import { madd, mix, mul, neg, ONE, splat, sub, times } from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Material } from "../../scene/material";
import { Slot } from "../../scene/pbr";
import { Packet } from "../batch";
import { indirectRadiance } from "../indirect-light";
import { square } from "./brdf";
import { sampleSlot } from "./sample-slot";
import { readVolume, thicknessAt, transmittance } from "./volume";

/** Nothing blurs what lies behind rough glass, so this much of its roughness becomes diffuse reflection instead. */
const FROSTING: f32 = 0.7;
/** The raster engines take part of the transmitted light from the environment: this much at a silhouette... */
const REFRACTED_AT_SOLID_RIM: f32 = 0.9;
const REFRACTED_AT_THIN_RIM: f32 = 0.6;
/** ...and this much head-on, so that even a flat pane shows. */
const REFRACTED_HEAD_ON: f32 = 0.1;

const refracted = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** @inline */
export function readTransmission(material: Material, packet: Packet): void {
  packet.transmission = splat(material.transmission);
  if (sampleSlot(material, Slot.Transmission, packet)) packet.transmission = mul(packet.transmission, packet.texel.x);
  if (material.hasVolume) readVolume(material, packet);
}

/** The transmission that is left after frosting. @inline */
export function clearTransmission(packet: Packet): v128 {
  return mul(packet.transmission, madd(packet.roughness, splat(-FROSTING), splat(1 + 0.05 * FROSTING)));
}

/** Sets the packet's transmittance. Where no ray will be refracted, the rim shows the environment as one would. */
export function transmit(material: Material, packet: Packet, NoV: v128, weight: v128): void {
  const T = packet.transmittance;
  T.setScaled(packet.color.x, packet.color.y, packet.color.z, weight);
  if (!material.isBlendedGlass) return;

  // Absorb at front faces only, so that light that crosses a solid is absorbed once.
  for (let lane = 0; material.absorbs && lane < 4; lane++) {
    if (packet.isBackAt(lane)) continue;
    const left = transmittance(material.pbr.absorption, thicknessAt(material.pbr, packet, lane));
    T.setLane(lane, mul(T.lane(lane), left));
  }

  const share = mix(
    splat(REFRACTED_HEAD_ON),
    splat(material.pbr.isThin ? REFRACTED_AT_THIN_RIM : REFRACTED_AT_SOLID_RIM),
    square(sub(ONE, square(NoV))),
  );
  refracted.set(neg(packet.V.x), neg(packet.V.y), neg(packet.V.z));
  refracted.setAlong(refracted, packet.N, times(sub(NoV, ONE), 2 * (material.ior - 1)));
  refracted.setNormalized(refracted.x, refracted.y, refracted.z);
  indirectRadiance(packet.roughness, refracted);
  packet.I.add(mul(mul(refracted.x, T.x), share), mul(mul(refracted.y, T.y), share), mul(mul(refracted.z, T.z), share));
  T.setScaled(T.x, T.y, T.z, sub(ONE, share));
}
