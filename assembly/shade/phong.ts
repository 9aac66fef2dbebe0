// Phong, "Illumination for Computer Generated Pictures" (1975), with the halfway vector H of Blinn, "Models of Light
// Reflection for Computer Synthesized Pictures" (1977), as an option. The specular cosine S is R·V or N·H.

import { reduceMax, splatX, splatY, splatZ } from "../math/lanes";
import { power } from "../math/power";
import {
  add,
  and,
  anyTrue,
  gt,
  isplat,
  madd,
  max,
  min,
  mul,
  ONE,
  or,
  rsqrt,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { ambientLight, Light, LightKind } from "../scene/light";
import { Reflection } from "../scene/material";
import { renderOptions } from "../scene/options";
import { Batch } from "./batch";
import { hasEnvironment, hasGreyEnvironment, prefilteredRadiance } from "./environment";
import { lookUpIrradiance, lookUpUniformRadiance } from "./grey-environment";
import {
  environmentCastsShadows,
  indirectIrradiance,
  shadowEnvironment,
  specularDominantDirection,
} from "./indirect-light";
import { hasOcclusion } from "./occlusion";

/** Keeps the halfway vector defined when the light is straight behind the surface. */
const MIN_LENGTH_SQUARED: f32 = 1e-12;

/** Scales the reflected environment. Phong's lobe is not normalised, so at full strength it would wash out the colour. */
const ENVIRONMENT_SPECULAR_SCALE: f32 = 0.15;

/** A thirtieth of the darkest sRGB level. */
const MIN_VISIBLE_RADIANCE: f32 = 1e-5;

const reflection = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** Sets I to the ambient and emissive terms. */
export function phongAmbient(batch: Batch): void {
  const material = batch.material;
  if (hasEnvironment() || hasOcclusion()) {
    phongIndirect(batch);
    return;
  }
  const constant = material.hasAmbient ? madd(material.ambient, ambientLight, material.emissive) : material.emissive;
  const colorScale = material.hasAmbient ? ZERO : ambientLight;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    packet.I.x = madd(packet.color.x, splatX(colorScale), splatX(constant));
    packet.I.y = madd(packet.color.y, splatY(colorScale), splatY(constant));
    packet.I.z = madd(packet.color.z, splatZ(colorScale), splatZ(constant));
  }
}

/** The same with occlusion or an environment, which adds to the ambient light and gives a blurred reflection. */
function phongIndirect(batch: Batch): void {
  const material = batch.material;
  // Blinn's exponent n is about 4 times Phong's. α = √(2 / (n + 2)), and the perceptual roughness is √α.
  const exponent = material.reflection === Reflection.Blinn ? material.shininess : 4 * material.shininess;
  const roughness = splat(sqrt<f32>(sqrt<f32>(2 / (exponent + 2))));
  const ks = times(material.specular, ENVIRONMENT_SPECULAR_SCALE);
  if (hasGreyEnvironment() && !environmentCastsShadows() && !anyTrue(ambientLight)) {
    reflectGreyEnvironment(batch, roughness, ks);
    return;
  }
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const I = packet.I;
    indirectIrradiance(packet.N, I);
    if (environmentCastsShadows()) shadowEnvironment(packet, ONE, I);
    if (material.hasAmbient) I.multiply(splatX(material.ambient), splatY(material.ambient), splatZ(material.ambient));
    else I.multiply(packet.color.x, packet.color.y, packet.color.z);
    if (hasEnvironment() && anyTrue(ks)) {
      specularDominantDirection(packet.N, packet.V, roughness, reflection);
      prefilteredRadiance(reflection, roughness, reflection);
      if (environmentCastsShadows()) reflection.multiply(packet.visibility.x, packet.visibility.y, packet.visibility.z);
      I.add(mul(reflection.x, splatX(ks)), mul(reflection.y, splatY(ks)), mul(reflection.z, splatZ(ks)));
    }
    if (hasOcclusion()) I.setScaled(I.x, I.y, I.z, packet.ao);
    I.add(splatX(material.emissive), splatY(material.emissive), splatZ(material.emissive));
  }
}

function reflectGreyEnvironment(batch: Batch, roughness: v128, ks: v128): void {
  const material = batch.material;
  const emissive = material.emissive;
  const ka = material.hasAmbient ? material.ambient : ZERO;
  const takesColor = isplat(material.hasAmbient ? 0 : -1);
  const isOccluded = hasOcclusion();
  const reflects = anyTrue(ks);
  lookUpIrradiance(batch);
  if (reflects) lookUpUniformRadiance(batch, roughness);
  for (let packet = batch.first, end = batch.end; packet !== end; packet = packet.next) {
    const ao = isOccluded ? packet.ao : ONE;
    const E = mul(packet.irradiance, ao);
    const radiance = reflects ? mul(packet.radiance, ao) : ZERO;
    const color = packet.color;
    packet.I.set(
      madd(or(and(color.x, takesColor), splatX(ka)), E, madd(splatX(ks), radiance, splatX(emissive))),
      madd(or(and(color.y, takesColor), splatY(ka)), E, madd(splatY(ks), radiance, splatY(emissive))),
      madd(or(and(color.z, takesColor), splatZ(ka)), E, madd(splatZ(ks), radiance, splatZ(emissive))),
    );
  }
}

/** S = R·V = 2 (N·L) (N·V) − L·V, or S = N·H = (N·L + N·V) / √(2 + 2 L·V). @inline */
export function highlightCosine(N: Vec3, L: Vec3, V: Vec3, NoL: v128, isBlinn: bool): v128 {
  const NoV = N.dot(V);
  const LoV = L.dot(V);
  if (!isBlinn) return sub(mul(add(NoL, NoL), NoV), LoV);
  return mul(add(NoL, NoV), rsqrt(max(splat(MIN_LENGTH_SQUARED), madd(LoV, splat(2), splat(2)))));
}

/** The S below which a highlight is invisible. It is 0 for point and spot lights, whose attenuation can exceed 1. */
function minVisibleCosine(light: Light, specular: v128, shininess: f32): v128 {
  const minPower = MIN_VISIBLE_RADIANCE / (reduceMax(specular) * renderOptions.exposure);
  if (light.kind !== LightKind.Directional || !(minPower < 1 && minPower > 1e-30)) return ZERO;
  return power(splat(minPower), splat(1 / shininess));
}

/** Adds attenuation · I_light · (color · N·L + specular · S^shininess). */
export function phongDirect(batch: Batch, light: Light): void {
  const material = batch.material;
  const lightR = splatX(light.I);
  const lightG = splatY(light.I);
  const lightB = splatZ(light.I);
  const specular = mul(material.specular, light.I);
  const hasHighlight = reduceMax(specular) > 0;
  const isBlinn = material.reflection === Reflection.Blinn;
  const shininess = splat(material.shininess);
  // 0⁰ is 1, so with no shininess the highlight is everywhere.
  const minS = material.shininess > 0 ? minVisibleCosine(light, specular, material.shininess) : splat(-Infinity);

  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const NoL = packet.N.dot(packet.L);
    const isLit = gt(NoL, ZERO);
    if (!anyTrue(isLit)) continue;
    const diffuse = and(mul(packet.attenuation, NoL), isLit);
    const color = packet.color;
    packet.I.add(
      mul(mul(color.x, lightR), diffuse),
      mul(mul(color.y, lightG), diffuse),
      mul(mul(color.z, lightB), diffuse),
    );
    if (!hasHighlight) continue;

    const S = min(ONE, highlightCosine(packet.N, packet.L, packet.V, NoL, isBlinn));
    const isInHighlight = and(isLit, gt(S, minS));
    if (!anyTrue(isInHighlight)) continue;
    const highlight = and(mul(packet.attenuation, power(S, shininess)), isInHighlight);
    packet.I.add(mul(splatX(specular), highlight), mul(splatY(specular), highlight), mul(splatZ(specular), highlight));
  }
}
