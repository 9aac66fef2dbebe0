// One light on a `pbr` surface.
import { splatX, splatY, splatZ } from "../../math/lanes";
import {
  add,
  and,
  anyTrue,
  gt,
  madd,
  max,
  mix,
  mul,
  ONE,
  rsqrt,
  saturate,
  splat,
  sub,
  times,
  ZERO,
} from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Light } from "../../scene/light";
import { Material } from "../../scene/material";
import { renderOptions } from "../../scene/options";
import { Batch, Packet } from "../batch";
import { DV_anisotropicGGX } from "./anisotropy";
import { Cosines, clampCosine, DV_GGX, PI, schlickWeight } from "./brdf";
import { reflectedDiffuseWeight } from "./diffuse-transmission";
import { hasIridescence, mixIridescenceBrdf } from "./iridescence";
import { addLayerBrdfs, hasLayers, reflectsFromBehind } from "./layers";

const cosines = changetype<Cosines>(memory.data(offsetof<Cosines>(), 16));
const fCos = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

export function pbrDirect(batch: Batch, light: Light): void {
  // Each call is compiled with its own constant, which leaves the plain loop free of calls.
  if (hasLayers(batch.material)) addLight(batch, light, true);
  else addLight(batch, light, false);
}

/** @inline */
function addLight(batch: Batch, light: Light, isLayered: bool): void {
  const material = batch.material;
  // Phong's equation has no 1/π, and the built-in lights are as bright on both kinds of surface.
  const I = times(light.I, renderOptions.lightsAreForPhong ? PI : 1);

  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    if (!evaluateBrdf(material, packet, fCos, isLayered)) continue;
    const attenuation = packet.attenuation;
    packet.I.add(
      mul(fCos.x, mul(attenuation, splatX(I))),
      mul(fCos.y, mul(attenuation, splatY(I))),
      mul(fCos.z, mul(attenuation, splatZ(I))),
    );
  }
}

/** Sets `out` to f(L, V) · N·L for the packet's L and V. False, with `out` unset, if no lane faces L. @inline */
export function evaluateBrdf(material: Material, packet: Packet, out: Vec3, isLayered: bool = true): bool {
  const signedNoL = packet.N.dot(packet.L);
  const isLit = gt(signedNoL, ZERO);
  if (!anyTrue(isLit) && !(isLayered && reflectsFromBehind(material))) return false;
  const signedNoV = packet.N.dot(packet.V);
  const LoV = packet.L.dot(packet.V);
  const invLengthH = rsqrt(max(splat(1e-12), madd(LoV, splat(2), splat(2))));
  const NoH = saturate(mul(add(signedNoL, signedNoV), invLengthH));
  const NoL = clampCosine(signedNoL);
  const NoV = clampCosine(signedNoV);
  const fresnelWeight = schlickWeight(saturate(mul(add(LoV, ONE), invLengthH)));
  if (isLayered) cosines.set(isLit, NoL, NoV, NoH, invLengthH, fresnelWeight);

  const F0 = packet.F0;
  const entering = sub(ONE, mix(F0.maxComponent, packet.F90, fresnelWeight));
  const diffuseWeight = isLayered ? reflectedDiffuseWeight(material, packet) : packet.diffuseWeight;
  const diffuse = times(mul(entering, diffuseWeight), 1 / PI);
  const DV =
    isLayered && material.isAnisotropic ? DV_anisotropicGGX(packet, cosines) : DV_GGX(NoH, NoL, NoV, packet.roughness);
  out.set(
    baseBrdf(packet.color.x, F0.x, packet, fresnelWeight, diffuse, DV),
    baseBrdf(packet.color.y, F0.y, packet, fresnelWeight, diffuse, DV),
    baseBrdf(packet.color.z, F0.z, packet, fresnelWeight, diffuse, DV),
  );
  if (isLayered && hasIridescence(material)) mixIridescenceBrdf(packet, diffuseWeight, DV, out);
  if (isLayered) addLayerBrdfs(material, packet, cosines, out);
  else out.setScaled(out.x, out.y, out.z, and(NoL, isLit));
  return true;
}

/** One channel of the metallic-roughness BRDF. @inline */
function baseBrdf(color: v128, F0: v128, packet: Packet, fresnelWeight: v128, diffuse: v128, DV: v128): v128 {
  const F = mix(mix(F0, packet.F90, fresnelWeight), mix(color, ONE, fresnelWeight), packet.metallic);
  return madd(color, diffuse, mul(F, DV));
}
