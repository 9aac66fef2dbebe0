// KHR_materials_sheen: the soft rim of light on cloth.
import { power } from "../../math/power";
import { add, div, gt, madd, max, mul, ONE, splat, sub, times, ZERO } from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Material } from "../../scene/material";
import { Layer, Parameter, Slot } from "../../scene/pbr";
import { Packet } from "../batch";
import { Cosines, clampRoughness, PI, square } from "./brdf";
import { sampleSlot } from "./sample-slot";

@unmanaged
export class Sheen {
  red: v128;
  green: v128;
  blue: v128;
  roughness: v128;

  @inline get color(): Vec3 {
    return changetype<Vec3>(this);
  }
}

/** @inline */
export function sheenOf(packet: Packet): Sheen {
  return packet.layer<Sheen>(Layer.Sheen);
}

/** @inline */
export function hasSheen(material: Material): bool {
  return v128.any_true(gt(material.pbr.color(Parameter.SheenColor), ZERO));
}

export function readSheen(material: Material, packet: Packet): void {
  const sheen = sheenOf(packet);
  const texel = packet.texel;
  sheen.color.splat(material.pbr.color(Parameter.SheenColor));
  if (sampleSlot(material, Slot.SheenColor, packet)) sheen.color.multiply(texel.x, texel.y, texel.z);
  const roughness = sampleSlot(material, Slot.SheenRoughness, packet) ? packet.texelAlpha : ONE;
  sheen.roughness = clampRoughness(times(roughness, material.pbr.scalar(Parameter.SheenRoughness)));
}

/** Estevez and Kulla, "Production Friendly Microfacet Sheen BRDF" (2017). @inline */
function D_Charlie(NoH: v128, roughness: v128): v128 {
  const invAlpha = div(ONE, square(roughness));
  const sin2H = max(splat(1.0 / 128), sub(ONE, square(NoH)));
  return times(mul(add(invAlpha, splat(2)), power(sin2H, times(invAlpha, 0.5))), 0.5 / PI);
}

/** 1 / V, from Neubelt and Pettineo, "Crafting a Next-Gen Material Pipeline for The Order: 1886" (2013). @inline */
function invV_Neubelt(NoL: v128, NoV: v128): v128 {
  return max(ONE, times(sub(add(NoL, NoV), mul(NoL, NoV)), 4));
}

/** @inline */
export function DV_Sheen(NoH: v128, NoL: v128, NoV: v128, roughness: v128): v128 {
  return div(D_Charlie(NoH, roughness), invV_Neubelt(NoL, NoV));
}

/** A rough fit of the directional albedo: the share of uniform light that a white sheen reflects. @inline */
export function E_Sheen(NoV: v128, roughness: v128): v128 {
  return madd(square(sub(ONE, NoV)), splat(0.55), times(square(roughness), 0.14));
}

/** Adds sheenColor · D · V to the BRDF `f`. @inline */
export function addSheenBrdf(packet: Packet, cosines: Cosines, f: Vec3): void {
  const sheen = sheenOf(packet);
  f.setAlong(f, sheen.color, DV_Sheen(cosines.NoH, cosines.NoL, cosines.NoV, sheen.roughness));
}

/** The share of light that the sheen leaves to the base. @inline */
export function sheenAlbedoScaling(packet: Packet, NoV: v128): v128 {
  const sheen = sheenOf(packet);
  return max(ZERO, sub(ONE, mul(sheen.color.maxComponent, E_Sheen(NoV, sheen.roughness))));
}

/** Scales `diffuseWeight` by that share, and gives it. @inline */
export function weighSheen(packet: Packet, NoV: v128): v128 {
  const albedoScaling = sheenAlbedoScaling(packet, NoV);
  packet.diffuseWeight = mul(packet.diffuseWeight, albedoScaling);
  return albedoScaling;
}

/** Adds the sheen's environment light to I, and scales the base's environment and diffuse light by what is left. */
export function addSheenIndirect(packet: Packet, NoV: v128, irradiance: Vec3): void {
  const sheen = sheenOf(packet);
  const color = sheen.color;
  const E = E_Sheen(NoV, sheen.roughness);
  const albedoScaling = weighSheen(packet, NoV);
  const I = packet.I;
  I.setScaled(I.x, I.y, I.z, albedoScaling);
  I.add(mul(mul(color.x, irradiance.x), E), mul(mul(color.y, irradiance.y), E), mul(mul(color.z, irradiance.z), E));
}
