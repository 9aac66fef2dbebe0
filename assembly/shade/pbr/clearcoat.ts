// KHR_materials_clearcoat: a clear varnish over everything else, with a roughness and a normal of its own.
import { add, mix, mul, ONE, saturate, splat, sub, times } from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Material } from "../../scene/material";
import { Layer, Parameter, Slot } from "../../scene/pbr";
import { Packet } from "../batch";
import { indirectRadiance, specularDominantDirection } from "../indirect-light";
import { perturbNormal } from "../normal-map";
import { antialiasesSpecular, widen } from "../specular-antialiasing";
import { Cosines, clampCosine, clampRoughness, DV_GGX, schlickWeight } from "./brdf";
import { sampleSlot } from "./sample-slot";

/** For an index of refraction of 1.5. */
const F0: f32 = 0.04;

const radiance = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

@unmanaged
export class Clearcoat {
  Nx: v128;
  Ny: v128;
  Nz: v128;
  factor: v128;
  roughness: v128;
  /** 1 − factor · F(N·V): the share of light that reaches the layers below. */
  attenuation: v128;

  @inline get N(): Vec3 {
    return changetype<Vec3>(this);
  }
}

/** @inline */
export function clearcoatOf(packet: Packet): Clearcoat {
  return packet.layer<Clearcoat>(Layer.Clearcoat);
}

/** @inline */
export function hasClearcoat(material: Material): bool {
  return material.pbr.scalar(Parameter.Clearcoat) > 0;
}

/** Gives the coat the packet's own normal. @inline */
export function resetClearcoatNormal(packet: Packet): void {
  clearcoatOf(packet).N.copy(packet.N);
}

export function readClearcoat(material: Material, packet: Packet): void {
  const pbr = material.pbr;
  const coat = clearcoatOf(packet);
  const factor = sampleSlot(material, Slot.Clearcoat, packet) ? packet.texel.x : ONE;
  coat.factor = times(factor, pbr.scalar(Parameter.Clearcoat));
  const roughness = sampleSlot(material, Slot.ClearcoatRoughness, packet) ? packet.texel.y : ONE;
  coat.roughness = clampRoughness(times(roughness, pbr.scalar(Parameter.ClearcoatRoughness)));
  resetClearcoatNormal(packet);
  if (!material.has(Slot.ClearcoatNormal)) return;
  const scale = pbr.scalar(Parameter.ClearcoatNormalScale);
  const variance = perturbNormal(coat.N, material.textures[Slot.ClearcoatNormal], scale, packet);
  if (antialiasesSpecular(material)) widenClearcoat(packet, variance);
}

/** @inline */
export function widenClearcoat(packet: Packet, variance: v128): void {
  clearcoatOf(packet).roughness = widen(clearcoatOf(packet).roughness, variance);
}

/** @inline */
export function clearcoatAttenuation(packet: Packet): v128 {
  return clearcoatOf(packet).attenuation;
}

/** factor · F · D · V · N·L, all at the coat's own normal. @inline */
export function clearcoatBrdf(packet: Packet, NoL: v128, invLengthH: v128, fresnelWeight: v128): v128 {
  const coat = clearcoatOf(packet);
  const NoV = coat.N.dot(packet.V);
  const NoH = saturate(mul(add(NoL, NoV), invLengthH));
  const DV = DV_GGX(NoH, clampCosine(NoL), clampCosine(NoV), coat.roughness);
  return mul(mul(DV, saturate(NoL)), mul(mix(splat(F0), ONE, fresnelWeight), coat.factor));
}

export function addClearcoatBrdf(packet: Packet, cosines: Cosines, fCos: Vec3): void {
  const NoL = clearcoatOf(packet).N.dot(packet.L);
  const reflected = clearcoatBrdf(packet, NoL, cosines.invLengthH, cosines.fresnelWeight);
  fCos.add(reflected, reflected, reflected);
}

/** Sets the attenuation, and gives factor · F(N·V). @inline */
export function weighClearcoat(packet: Packet): v128 {
  const coat = clearcoatOf(packet);
  const F = mul(mix(splat(F0), ONE, schlickWeight(clampCosine(coat.N.dot(packet.V)))), coat.factor);
  coat.attenuation = sub(ONE, F);
  return F;
}

/** Mixes the coat's reflection of the environment into I, and sets the attenuation. */
export function addClearcoatIndirect(packet: Packet): void {
  const coat = clearcoatOf(packet);
  const F = weighClearcoat(packet);
  specularDominantDirection(coat.N, packet.V, coat.roughness, radiance);
  indirectRadiance(coat.roughness, radiance);
  packet.I.set(mix(packet.I.x, radiance.x, F), mix(packet.I.y, radiance.y, F), mix(packet.I.z, radiance.z, F));
}
