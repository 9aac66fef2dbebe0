// Directional, point and spot lights: the direction to each, and its attenuation.
import { Floats, Vectors } from "../math/arrays";
import { splatX, splatY, splatZ } from "../math/lanes";
import { add, and, bitmask, div, dot3, gt, lt, madd, max, ONE, splat, sqrt, sub } from "../math/simd";
import { Light, LightKind } from "../scene/light";
import { Batch } from "./batch";

/** Keeps a light that touches the surface from dividing by zero. */
const MIN_DISTANCE_SQUARED: f32 = 1e-30;

const chords = changetype<Floats>(memory.data(16, 16));

/** Sets L and `attenuation` from P. */
export function sampleLight(batch: Batch, light: Light): void {
  if (light.kind === LightKind.Directional) sampleDirectionalLight(batch, light);
  else samplePointLight(batch, light);
  if (light.kind === LightKind.Spot) applySpotCone(batch, light);
}

function sampleDirectionalLight(batch: Batch, light: Light): void {
  const x = splatX(light.position);
  const y = splatY(light.position);
  const z = splatZ(light.position);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    packet.L.set(x, y, z);
    packet.attenuation = ONE;
  }
}

/** attenuation = 1 / (kc + kl · d + kq · d²), at distance d. */
function samplePointLight(batch: Batch, light: Light): void {
  const kc = splatX(light.attenuation);
  const kl = splatY(light.attenuation);
  const kq = splatZ(light.attenuation);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const x = sub(splatX(light.position), packet.P.x);
    const y = sub(splatY(light.position), packet.P.y);
    const z = sub(splatZ(light.position), packet.P.z);
    const d = sqrt(max(splat(MIN_DISTANCE_SQUARED), dot3(x, y, z, x, y, z)));
    packet.L.setScaled(x, y, z, div(ONE, d));
    packet.attenuation = div(ONE, madd(madd(kq, d, kl), d, kc));
  }
}

/** The angle θ from the spot's axis is compared as a chord: |L + axis| = 2 sin(θ / 2). */
function applySpotCone(batch: Batch, light: Light): void {
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const x = add(packet.L.x, splatX(light.axis));
    const y = add(packet.L.y, splatY(light.axis));
    const z = add(packet.L.z, splatZ(light.axis));
    const chord = sqrt(dot3(x, y, z, x, y, z));
    const isInside = lt(chord, splat(light.outerChord));
    packet.attenuation = and(packet.attenuation, isInside);
    changetype<Vectors>(chords)[0] = chord;
    const attenuation = packet.attenuationLanes;
    for (let lanes = bitmask(and(isInside, gt(chord, splat(light.innerChord)))); lanes !== 0; lanes &= lanes - 1) {
      attenuation[ctz(lanes)] = attenuation[ctz(lanes)] * spotFalloff(light, chords[ctz(lanes)]);
    }
  }
}

/** A smoothstep in the angle, from the cone's edge inward. */
function spotFalloff(light: Light, chord: f32): f32 {
  const angle: f32 = 2 * Mathf.asin(min<f32>(chord / 2, 1));
  const t = Mathf.max(0, min<f32>((light.angle - angle) / light.penumbraAngle, 1));
  return t * t * (3 - 2 * t);
}
