// Phong's reflection model, with Blinn's halfway vector as the other form of highlight.

import { reduceMax, splatX, splatY, splatZ } from "../math/lanes";
import { power } from "../math/power";
import { add, and, anyTrue, gt, madd, max, min, mul, ONE, rsqrt, splat, sub, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { ambientLight, Light, LightKind } from "../scene/light";
import { Reflection } from "../scene/material";
import { renderOptions } from "../scene/options";
import { Batch } from "./batch";
import { hasEnvironment, prefilteredRadiance } from "./environment";
import { indirectIrradiance, specularDominantDirection } from "./indirect-light";
import { hasOcclusion } from "./occlusion";

/** Keeps the halfway vector defined when the light is straight behind the surface. */
const SHORTEST_SQUARED: f32 = 1e-12;

/** Of the specular colour. A highlight covers only a small part of the sky, so the whole would wash the colour out. */
const REFLECTED_SHARE: f32 = 0.15;

/** A thirtieth of the darkest sRGB level. */
const FAINTEST_LIGHT: f32 = 1e-5;

const reflection = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** Starts I with the terms that need no light's direction. */
export function phongAmbient(batch: Batch): void {
  const material = batch.material;
  if (hasEnvironment() || hasOcclusion()) {
    phongSurroundings(batch);
    return;
  }
  const constant = material.hasAmbient ? madd(material.ambient, ambientLight, material.emissive) : material.emissive;
  const onColor = material.hasAmbient ? ZERO : ambientLight;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    packet.I.x = madd(packet.color.x, splatX(onColor), splatX(constant));
    packet.I.y = madd(packet.color.y, splatY(onColor), splatY(constant));
    packet.I.z = madd(packet.color.z, splatZ(onColor), splatZ(constant));
  }
}

/** The same in an environment: it counts as ambient light, and shows in the highlight as a blurred reflection. */
function phongSurroundings(batch: Batch): void {
  const material = batch.material;
  const exponent = material.reflection === Reflection.Blinn ? material.shininess : 4 * material.shininess;
  const roughness = splat(sqrt<f32>(sqrt<f32>(2 / (exponent + 2))));
  const gloss = times(material.specular, REFLECTED_SHARE);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const I = packet.I;
    indirectIrradiance(packet.N, I);
    if (material.hasAmbient) I.multiply(splatX(material.ambient), splatY(material.ambient), splatZ(material.ambient));
    else I.multiply(packet.color.x, packet.color.y, packet.color.z);
    if (hasEnvironment() && anyTrue(gloss)) {
      specularDominantDirection(packet.N, packet.V, roughness, reflection);
      prefilteredRadiance(reflection, roughness, reflection);
      I.add(mul(reflection.x, splatX(gloss)), mul(reflection.y, splatY(gloss)), mul(reflection.z, splatZ(gloss)));
    }
    if (hasOcclusion()) I.setScaled(I.x, I.y, I.z, packet.ao);
    I.add(splatX(material.emissive), splatY(material.emissive), splatZ(material.emissive));
  }
}

/** R·V or N·H, without making R or H. @inline */
export function highlightCosine(N: Vec3, L: Vec3, V: Vec3, NoL: v128, isHalfway: bool): v128 {
  const NoV = N.dot(V);
  const LoV = L.dot(V);
  if (!isHalfway) return sub(mul(add(NoL, NoL), NoV), LoV);
  return mul(add(NoL, NoV), rsqrt(max(splat(SHORTEST_SQUARED), madd(LoV, splat(2), splat(2)))));
}

/** The S below which a highlight is too faint for any pixel. A lamp's f has no bound, so its highlights have none. */
function faintestCosine(light: Light, specular: v128, shininess: f32): v128 {
  const share = FAINTEST_LIGHT / (reduceMax(specular) * renderOptions.exposure);
  if (light.kind !== LightKind.Directional || !(share < 1 && share > 1e-30)) return ZERO;
  return power(splat(share), splat(1 / shininess));
}

/** Adds f · I_light · (color · N·L + specular · S^shininess). */
export function phongDirect(batch: Batch, light: Light): void {
  const material = batch.material;
  const lightR = splatX(light.I);
  const lightG = splatY(light.I);
  const lightB = splatZ(light.I);
  const specular = mul(material.specular, light.I);
  const hasHighlight = reduceMax(specular) > 0;
  const isHalfway = material.reflection === Reflection.Blinn;
  const shininess = splat(material.shininess);
  // 0⁰ is 1, so with no shininess the highlight is everywhere.
  const leastS = material.shininess > 0 ? faintestCosine(light, specular, material.shininess) : splat(-Infinity);

  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const NoL = packet.N.dot(packet.L);
    const isLit = gt(NoL, ZERO);
    if (!anyTrue(isLit)) continue;
    const diffuse = and(mul(packet.f, NoL), isLit);
    const color = packet.color;
    packet.I.add(
      mul(mul(color.x, lightR), diffuse),
      mul(mul(color.y, lightG), diffuse),
      mul(mul(color.z, lightB), diffuse),
    );
    if (!hasHighlight) continue;

    const S = min(ONE, highlightCosine(packet.N, packet.L, packet.V, NoL, isHalfway));
    const shines = and(isLit, gt(S, leastS));
    if (!anyTrue(shines)) continue;
    const highlight = and(mul(packet.f, power(S, shininess)), shines);
    packet.I.add(mul(splatX(specular), highlight), mul(splatY(specular), highlight), mul(splatZ(specular), highlight));
  }
}
