// KHR_materials_diffuse_transmission: a share of the diffuse lobe leaves by the far side, in a colour of its own.
import { add, madd, max, mix, mul, neg, ONE, rsqrt, saturate, splat, sub, times } from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Material } from "../../scene/material";
import { Layer, Parameter, Slot } from "../../scene/pbr";
import { Packet } from "../batch";
import { indirectIrradiance } from "../indirect-light";
import { PI, schlickWeight } from "./brdf";
import { hasIridescence, iridescenceOf } from "./iridescence";
import { sampleSlot } from "./sample-slot";
import { thicknessAt, transmittance } from "./volume";

const behind = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

@unmanaged
export class DiffuseTransmission {
  red: v128;
  green: v128;
  blue: v128;
  factor: v128;

  @inline get color(): Vec3 {
    return changetype<Vec3>(this);
  }
}

/** @inline */
export function diffuseTransmissionOf(packet: Packet): DiffuseTransmission {
  return packet.layer<DiffuseTransmission>(Layer.DiffuseTransmission);
}

export function readDiffuseTransmission(material: Material, packet: Packet): void {
  const layer = diffuseTransmissionOf(packet);
  const texel = packet.texel;
  layer.color.splat(material.pbr.color(Parameter.DiffuseTransmissionColor));
  if (sampleSlot(material, Slot.DiffuseTransmissionColor, packet)) layer.color.multiply(texel.x, texel.y, texel.z);
  const factor = sampleSlot(material, Slot.DiffuseTransmission, packet) ? packet.texelAlpha : ONE;
  layer.factor = times(factor, material.pbr.scalar(Parameter.DiffuseTransmission));
}

/** The part of the packet's `diffuseWeight` that is reflected. @inline */
export function reflectedDiffuseWeight(material: Material, packet: Packet): v128 {
  if (!material.transmitsDiffusely) return packet.diffuseWeight;
  return mul(packet.diffuseWeight, sub(ONE, diffuseTransmissionOf(packet).factor));
}

/** Adds the Lambertian BTDF times |N·L| and `attenuation` to `fCos`, where L is behind the surface. */
export function addDiffuseBtdf(material: Material, packet: Packet, attenuation: v128, fCos: Vec3): void {
  const layer = diffuseTransmissionOf(packet);
  const cosine = saturate(neg(packet.N.dot(packet.L)));
  // The Fresnel term is that of L's mirror image in the surface, so the two diffuse lobes have the same shape.
  const LoV = madd(times(cosine, 2), packet.N.dot(packet.V), packet.L.dot(packet.V));
  const VoH = mul(add(LoV, ONE), rsqrt(max(splat(1e-12), madd(LoV, splat(2), splat(2)))));
  let F = mix(packet.F0.maxComponent, packet.F90, schlickWeight(saturate(VoH)));
  if (hasIridescence(material)) F = mix(F, iridescenceOf(packet).dielectricMax, iridescenceOf(packet).factor);
  const weight = mul(mul(sub(ONE, F), packet.diffuseWeight), mul(layer.factor, attenuation));
  fCos.setAlong(fCos, layer.color, times(mul(weight, cosine), 1 / PI));
}

/**
 * Mixes the environment behind the surface into `diffuse`, the light of the diffuse lobe. No ray measures the way
 * through a solid here, so its stated thickness tints the colour, for the lights that follow too.
 */
export function mixDiffuseTransmissionIndirect(material: Material, packet: Packet, diffuse: Vec3): void {
  const layer = diffuseTransmissionOf(packet);
  const color = layer.color;
  for (let lane = 0; material.absorbs && lane < 4; lane++) {
    const left = transmittance(material.pbr.absorption, thicknessAt(material.pbr, packet, lane));
    color.setLane(lane, mul(color.lane(lane), left));
  }
  behind.set(neg(packet.N.x), neg(packet.N.y), neg(packet.N.z));
  indirectIrradiance(behind, behind);
  behind.multiply(color.x, color.y, color.z);
  diffuse.setMix(diffuse, behind, layer.factor);
}
