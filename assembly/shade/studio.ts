// What a photographer does for a subject, and an environment at infinity cannot. The key light stands near, so its
// light falls off across a flat face. Light surfaces are flagged and dark ones get a rim light, both most where they
// turn from the camera, so that a white model stands out from a white page and a black one from a dark page.
import { splatW, splatX, splatY, splatZ } from "../math/lanes";
import {
  add,
  and,
  anyTrue,
  gt,
  isplat,
  lt,
  madd,
  max,
  min,
  mul,
  ONE,
  or,
  saturate,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { renderOptions, ToneMapping } from "../scene/options";
import { Batch } from "./batch";
import { hasOcclusion } from "./occlusion";

/** The share of its light that is kept off a white surface. Darker ones lose it by the square of their albedo. */
const WHITE_DIMMING: f32 = 0.125;
/** Flags cut this share of a white surface's radiance above the knee, which is lower by the drop at grazing angles. */
const FLAG_DENSITY: f32 = 0.77;
const FLAG_KNEE: f32 = 0.84;
const FLAG_GRAZING_DROP: f32 = 0.08;
/** The radiance of a black surface that faces the camera, and what it gains at grazing angles. */
const RIM_FACING: f32 = 0.017;
const RIM_GRAZING: f32 = 0.05;
/** PBR Neutral takes this much off that radiance, since it expects every surface to reflect some white light. */
const NEUTRAL_OFFSET: f32 = 0.035;
/** The rim light fades by this much for each unit of a surface's own radiance. */
const RIM_FADE: f32 = 0.52;
/** It would grey a dark colour, so it also fades with the albedo's chroma, and is gone at this. */
const RIM_MAX_CHROMA: f32 = 0.1;

let isEnabled = false;
/** The light at a point P is scaled by (x, y, z) · P + w. */
let falloff = ZERO;
let intensity: f32 = 0;

export function clearStudio(): void {
  isEnabled = false;
}

/** `brightness` is the environment's intensity. The light at a point P is scaled by (x, y, z) · P + w. */
export function useStudio(brightness: f32, x: f32, y: f32, z: f32, w: f32): void {
  isEnabled = true;
  intensity = brightness;
  falloff = f32x4(x, y, z, w);
}

/** Adjusts I, once all lights are in it. Emitted light stays as it is. */
export function applyStudio(batch: Batch): void {
  if (!isEnabled) return;
  const material = batch.material;
  const emissive = material.emissive;
  const offset: f32 = renderOptions.toneMapping === ToneMapping.Neutral ? NEUTRAL_OFFSET : 0;
  const rimIntensity = intensity * (1 - material.transmission);
  const rimFacing = splat(rimIntensity * (RIM_FACING + offset));
  const rimGrazing = splat(rimIntensity * RIM_GRAZING);
  const knee = splat(intensity * FLAG_KNEE);
  const kneeDrop = splat(intensity * FLAG_GRAZING_DROP);
  // Like the key light, the rim light is occluded at half strength.
  const occluded = isplat(hasOcclusion() ? -1 : 0);
  const gradient = falloff;
  for (let packet = batch.first, end = batch.end; packet !== end; packet = packet.next) {
    const I = packet.I;
    const whiteness = saturate(minComponent(packet.color));
    const nearness = add(packet.P.dotVector(gradient), splatW(gradient));
    const gain = mul(nearness, sub(ONE, times(mul(whiteness, whiteness), WHITE_DIMMING)));
    const r = mul(sub(I.x, splatX(emissive)), gain);
    const g = mul(sub(I.y, splatY(emissive)), gain);
    const b = mul(sub(I.z, splatZ(emissive)), gain);
    const white = min(min(r, g), b);
    const fade = times(max(max(r, g), b), RIM_FADE);
    I.set(add(r, splatX(emissive)), add(g, splatY(emissive)), add(b, splatZ(emissive)));
    // Middle tones are neither flagged nor rim-lit.
    if (!anyTrue(or(gt(white, sub(knee, kneeDrop)), lt(fade, add(rimFacing, rimGrazing))))) continue;

    const turned = saturate(sub(ONE, packet.N.dot(packet.V)));
    const grazing = mul(turned, mul(turned, turned));
    const excess = max(ZERO, sub(madd(grazing, kneeDrop, white), knee));
    const flagged = min(white, times(mul(excess, whiteness), FLAG_DENSITY));
    const visibility = sub(ONE, and(times(sub(ONE, packet.ao), 0.5), occluded));
    const rimLight = mul(madd(grazing, rimGrazing, rimFacing), visibility);
    const greyness = saturate(sub(ONE, times(sub(packet.color.maxComponent, whiteness), 1 / RIM_MAX_CHROMA)));
    const change = sub(mul(max(ZERO, sub(rimLight, fade)), greyness), flagged);
    I.add(change, change, change);
  }
}

/** @inline */
function minComponent(color: Vec3): v128 {
  return min(min(color.x, color.y), color.z);
}
