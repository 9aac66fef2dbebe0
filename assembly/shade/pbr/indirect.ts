// Environment light on a `pbr` surface, by the split-sum approximation (Karis, 2013). What the microfacets do not
// reflect goes to the diffuse colour or through the surface, so a white surface passes the furnace test.
import { splatX, splatY, splatZ } from "../../math/lanes";
import { madd, mix, mul, ONE, sub, ZERO } from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Material } from "../../scene/material";
import { Parameter } from "../../scene/pbr";
import { Batch, Packet } from "../batch";
import {
  environmentCastsShadows,
  indirectIrradiance,
  indirectRadiance,
  shadowEnvironment,
  specularDominantDirection,
  tracedShare,
} from "../indirect-light";
import { anisotropicRadiance } from "./anisotropy";
import { clampCosine, multipleScattering, splitSumBias, splitSumTotal } from "./brdf";
import { mixDiffuseTransmissionIndirect } from "./diffuse-transmission";
import { hasIridescence, iridescenceOf } from "./iridescence";
import { addLayersIndirect, hasLayers, prepareLayers } from "./layers";
import { clearTransmission, transmit } from "./transmission";

const radiance = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const irradiance = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const diffuse = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** Sets I to the environment and emitted light, and sets the weights that direct light needs too. */
export function pbrIndirect(batch: Batch): void {
  const material = batch.material;
  const hasMetal = material.pbr.scalar(Parameter.Metallic) > 0;
  const isLayered = hasLayers(material);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    if (isLayered) prepareLayers(material, packet);
    const NoV = clampCosine(packet.N.dot(packet.V));
    const clear = clearTransmission(material, packet);
    packet.diffuseWeight = mul(sub(ONE, packet.metallic), sub(ONE, clear));
    indirectIrradiance(packet.N, irradiance);
    if (isLayered && material.isAnisotropic) anisotropicRadiance(packet, radiance);
    else {
      specularDominantDirection(packet.N, packet.V, packet.roughness, radiance);
      indirectRadiance(packet.roughness, radiance);
    }
    if (environmentCastsShadows()) {
      shadowEnvironment(packet, ONE, irradiance);
      shadowEnvironment(packet, sub(ONE, tracedShare(packet.roughness, packet.metallic)), radiance);
    }

    let entering = lightSpecular(packet, NoV, hasMetal);
    if (isLayered && hasIridescence(material)) entering = lightFilm(packet, entering);
    lightDiffuse(material, packet, entering, isLayered);
    if (material.transmission > 0) transmit(material, packet, mul(mul(clear, sub(ONE, packet.metallic)), entering));
    if (isLayered) addLayersIndirect(material, packet, NoV, irradiance);
    const I = packet.I;
    I.set(
      madd(I.x, packet.ao, splatX(material.emissive)),
      madd(I.y, packet.ao, splatY(material.emissive)),
      madd(I.z, packet.ao, splatZ(material.emissive)),
    );
  }
}

/** Single and multiple scattering, in Fdez-Agüera's notation. @inline */
function reflected(F0: v128, F90: v128, A: v128, B: v128, Ems: v128, specularLight: v128, diffuseLight: v128): v128 {
  const FssEss = madd(F0, A, mul(F90, B));
  return madd(FssEss, specularLight, mul(multipleScattering(FssEss, F0, Ems), diffuseLight));
}

/** Sets I to the specular reflection, and gives the share of light that enters the dielectric. @inline */
function lightSpecular(packet: Packet, NoV: v128, hasMetal: bool): v128 {
  const total = splitSumTotal(packet.roughness);
  const B = splitSumBias(NoV, packet.roughness);
  const A = sub(total, B);
  const Ems = sub(ONE, total);
  const F0 = packet.F0;
  const F90 = packet.F90;
  const color = packet.color;
  const entering = sub(ONE, reflected(F0.maxComponent, F90, A, B, Ems, ONE, ONE));
  const I = packet.I;
  I.set(
    reflected(F0.x, F90, A, B, Ems, radiance.x, irradiance.x),
    reflected(F0.y, F90, A, B, Ems, radiance.y, irradiance.y),
    reflected(F0.z, F90, A, B, Ems, radiance.z, irradiance.z),
  );
  if (hasMetal) {
    I.x = mix(I.x, reflected(color.x, ONE, A, B, Ems, radiance.x, irradiance.x), packet.metallic);
    I.y = mix(I.y, reflected(color.y, ONE, A, B, Ems, radiance.y, irradiance.y), packet.metallic);
    I.z = mix(I.z, reflected(color.z, ONE, A, B, Ems, radiance.z, irradiance.z), packet.metallic);
  }
  return entering;
}

/** Mixes a thin film's reflection into I, and gives the share of light that now enters. Its F already has the angle in it. */
function lightFilm(packet: Packet, entering: v128): v128 {
  const film = iridescenceOf(packet);
  const A = splitSumTotal(packet.roughness);
  const Ems = sub(ONE, A);
  const I = packet.I;
  I.x = mix(I.x, reflected(film.F.x, ZERO, A, ZERO, Ems, radiance.x, irradiance.x), film.factor);
  I.y = mix(I.y, reflected(film.F.y, ZERO, A, ZERO, Ems, radiance.y, irradiance.y), film.factor);
  I.z = mix(I.z, reflected(film.F.z, ZERO, A, ZERO, Ems, radiance.z, irradiance.z), film.factor);
  return mix(entering, sub(ONE, reflected(film.dielectricMax, ZERO, A, ZERO, Ems, ONE, ONE)), film.factor);
}

/** @inline */
function lightDiffuse(material: Material, packet: Packet, entering: v128, isLayered: bool): void {
  const color = packet.color;
  diffuse.set(mul(color.x, irradiance.x), mul(color.y, irradiance.y), mul(color.z, irradiance.z));
  if (isLayered && material.transmitsDiffusely) mixDiffuseTransmissionIndirect(material, packet, diffuse);
  packet.I.setAlong(packet.I, diffuse, mul(entering, packet.diffuseWeight));
}
