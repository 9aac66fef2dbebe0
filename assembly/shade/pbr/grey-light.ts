// A `pbr` surface in a grey environment with one grey directional light, as in the default look. These are the equations
// of `indirect.ts` and `direct.ts`. With grey light, nearly every term is the same for red, green and blue, so it is
// found once, and the two kinds of light share one pass.
import { splatX, splatY, splatZ } from "../../math/lanes";
import { add, madd, mix, mul, ONE, saturate, sub, times } from "../../math/simd";
import { Light } from "../../scene/light";
import { Material } from "../../scene/material";
import { Parameter, Slot } from "../../scene/pbr";
import { Batch } from "../batch";
import {
  hasUniformRoughness,
  lookUpClearcoatRadiance,
  lookUpIrradiance,
  lookUpRadiance,
  lookUpUniformRadiance,
} from "../grey-environment";
import { clampCosine, PI, splitSumBias, splitSumTotal } from "./brdf";
import { clearcoatBrdf, clearcoatOf, hasClearcoat, weighClearcoat } from "./clearcoat";
import { shadeGreyDielectric } from "./grey-dielectric";
import { bounceGain, findKeyTerms, invHalfLength, keyIrradiance, keyTermsOf, occludableIrradiance } from "./grey-terms";
import { hasUniformInputs } from "./inputs";
import { hasIridescence } from "./iridescence";
import { hasLayers } from "./layers";
import { DV_Sheen, E_Sheen, hasSheen, sheenAlbedoScaling, sheenOf } from "./sheen";
import { absorb, clearTransmission } from "./transmission";

export function supportsGreyLight(material: Material): bool {
  return !material.isAnisotropic && !material.transmitsDiffusely && !hasIridescence(material);
}

/** Sets I to all reflected and emitted light, and the transmittance. `key` is a built-in light. */
export function pbrInGreyLight(batch: Batch, key: Light): void {
  const material = batch.material;
  const isEvenlyRough = hasUniformRoughness(batch);
  lookUpIrradiance(batch);
  if (isEvenlyRough) lookUpUniformRadiance(batch, batch.first.roughness);
  else lookUpRadiance(batch);
  if (isEvenlyRough && isPlainDielectric(material)) {
    shadeGreyDielectric(batch, key);
    return;
  }
  findKeyTerms(batch, key, false);
  shadeBase(batch, key);
  if (hasSheen(material)) addSheen(batch, key);
  if (hasClearcoat(material)) addClearcoat(batch, key);
}

function isPlainDielectric(material: Material): bool {
  return (
    hasUniformInputs(material) &&
    material.pbr.scalar(Parameter.Metallic) === 0 &&
    material.transmission === 0 &&
    !hasTintedF0(material) &&
    !hasLayers(material)
  );
}

function hasTintedF0(material: Material): bool {
  const F0 = material.pbr.color(Parameter.F0);
  return !isGrey(F0) || material.has(Slot.SpecularColor) || material.has(Slot.SpecularGlossiness);
}

/** @inline */
export function isGrey(rgb: v128): bool {
  return i32x4.all_true(f32x4.eq(splatX(rgb), v128.shuffle<f32>(rgb, rgb, 1, 2, 1, 2)));
}

/** One channel of the specular lobe. `highlight` is the key's D · V · E, of which F90 weighs `grazing`. @inline */
function specular(
  F0: v128,
  F90: v128,
  A: v128,
  B: v128,
  Ems: v128,
  radiance: v128,
  irradiance: v128,
  highlight: v128,
  grazing: v128,
): v128 {
  const environment = mul(madd(F0, A, mul(F90, B)), madd(bounceGain(F0, Ems), irradiance, radiance));
  return add(environment, madd(F0, sub(highlight, grazing), mul(F90, grazing)));
}

/** Also sets `attenuation` to the key's irradiance on a surface that faces it. */
function shadeBase(batch: Batch, keyLight: Light): void {
  const material = batch.material;
  const emissive = material.emissive;
  const hasMetal = material.pbr.scalar(Parameter.Metallic) > 0;
  const isTinted = hasTintedF0(material);
  const isCloth = hasSheen(material);
  const isGlass = material.transmission > 0;
  const occludable = occludableIrradiance(keyLight);
  const unoccludable = sub(keyIrradiance(keyLight), occludable);
  for (let packet = batch.first, end = batch.end; packet !== end; packet = packet.next) {
    const key = keyTermsOf(packet);
    const roughness = packet.roughness;
    const F0 = packet.F0.maxComponent;
    const F90 = packet.F90;
    const total = splitSumTotal(roughness);
    const B = splitSumBias(key.NoV, roughness);
    const A = sub(total, B);
    const Ems = sub(ONE, total);

    packet.attenuation = madd(packet.ao, occludable, unoccludable);
    const E = mul(packet.attenuation, key.NoL);
    let visibility = packet.ao;
    let keyDiffuse = mul(sub(ONE, mix(F0, F90, key.fresnelWeight)), times(E, 1 / PI));
    if (isCloth) {
      const albedoScaling = sheenAlbedoScaling(packet, key.NoV);
      visibility = mul(visibility, albedoScaling);
      keyDiffuse = mul(keyDiffuse, albedoScaling);
    }
    const radiance = mul(packet.radiance, visibility);
    const irradiance = mul(packet.irradiance, visibility);
    const highlight = mul(key.DV, E);
    const grazing = mul(highlight, key.fresnelWeight);

    const entering = sub(ONE, mul(madd(F0, A, mul(F90, B)), add(bounceGain(F0, Ems), ONE)));
    let diffuse = madd(entering, irradiance, keyDiffuse);
    let r = specular(F0, F90, A, B, Ems, radiance, irradiance, highlight, grazing);
    let g = r;
    let b = r;
    const color = packet.color;
    if (isTinted) {
      r = specular(packet.F0.x, F90, A, B, Ems, radiance, irradiance, highlight, grazing);
      g = specular(packet.F0.y, F90, A, B, Ems, radiance, irradiance, highlight, grazing);
      b = specular(packet.F0.z, F90, A, B, Ems, radiance, irradiance, highlight, grazing);
    }
    if (hasMetal) {
      r = mix(r, specular(color.x, ONE, A, B, Ems, radiance, irradiance, highlight, grazing), packet.metallic);
      g = mix(g, specular(color.y, ONE, A, B, Ems, radiance, irradiance, highlight, grazing), packet.metallic);
      b = mix(b, specular(color.z, ONE, A, B, Ems, radiance, irradiance, highlight, grazing), packet.metallic);
      diffuse = mul(diffuse, sub(ONE, packet.metallic));
    }
    if (isGlass) {
      const clear = clearTransmission(material, packet);
      diffuse = mul(diffuse, sub(ONE, clear));
      const weight = mul(mul(clear, sub(ONE, packet.metallic)), entering);
      packet.transmittance.setScaled(color.x, color.y, color.z, weight);
    }
    packet.I.set(
      add(madd(color.x, diffuse, r), splatX(emissive)),
      add(madd(color.y, diffuse, g), splatY(emissive)),
      add(madd(color.z, diffuse, b), splatZ(emissive)),
    );
  }
  if (isGlass && material.isBlendedGlass && material.absorbs)
    for (let packet = batch.first; packet !== batch.end; packet = packet.next) absorb(material, packet);
}

function addSheen(batch: Batch, key: Light): void {
  const L = key.position;
  for (let packet = batch.first, end = batch.end; packet !== end; packet = packet.next) {
    const sheen = sheenOf(packet);
    const terms = keyTermsOf(packet);
    const NoL = packet.N.dotVector(L);
    const NoH = saturate(mul(add(NoL, packet.N.dot(packet.V)), invHalfLength(packet.V.dotVector(L))));
    const direct = mul(DV_Sheen(NoH, clampCosine(NoL), terms.NoV, sheen.roughness), mul(terms.NoL, packet.attenuation));
    const indirect = mul(E_Sheen(terms.NoV, sheen.roughness), mul(packet.irradiance, packet.ao));
    packet.I.setAlong(packet.I, sheen.color, add(direct, indirect));
  }
}

/** The coat dims what is reflected below it, but not what is emitted. */
function addClearcoat(batch: Batch, key: Light): void {
  const L = key.position;
  const emissive = batch.material.emissive;
  lookUpClearcoatRadiance(batch);
  for (let packet = batch.first, end = batch.end; packet !== end; packet = packet.next) {
    const F = weighClearcoat(packet);
    const NoL = clearcoatOf(packet).N.dotVector(L);
    const fCos = clearcoatBrdf(packet, NoL, invHalfLength(packet.V.dotVector(L)), keyTermsOf(packet).fresnelWeight);
    const reflected = madd(fCos, packet.attenuation, mul(F, mul(packet.radiance, packet.ao)));
    const I = packet.I;
    I.set(
      add(mix(I.x, splatX(emissive), F), reflected),
      add(mix(I.y, splatY(emissive), F), reflected),
      add(mix(I.z, splatZ(emissive), F), reflected),
    );
  }
}
