// Where a light comes from, and how much of it arrives.
import { Floats, Vectors } from "../math/arrays";
import { splatX, splatY, splatZ } from "../math/lanes";
import { add, and, bitmask, div, dot3, gt, lt, madd, max, ONE, splat, sqrt, sub } from "../math/simd";
import { Light, LightKind } from "../scene/light";
import { Batch } from "./batch";

/** Keeps a light that touches the surface from dividing by zero. */
const NEAREST_SQUARED: f32 = 1e-30;

const chords = changetype<Floats>(memory.data(16, 16));

/** Sets L and f. */
export function sampleLight(batch: Batch, light: Light): void {
  if (light.kind === LightKind.Directional) aimAtDirection(batch, light);
  else aimAtPoint(batch, light);
  if (light.kind === LightKind.Spot) keepInCone(batch, light);
}

function aimAtDirection(batch: Batch, light: Light): void {
  const x = splatX(light.position);
  const y = splatY(light.position);
  const z = splatZ(light.position);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    packet.L.set(x, y, z);
    packet.f = ONE;
  }
}

function aimAtPoint(batch: Batch, light: Light): void {
  const c = splatX(light.attenuation);
  const l = splatY(light.attenuation);
  const q = splatZ(light.attenuation);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const x = sub(splatX(light.position), packet.P.x);
    const y = sub(splatY(light.position), packet.P.y);
    const z = sub(splatZ(light.position), packet.P.z);
    const r = sqrt(max(splat(NEAREST_SQUARED), dot3(x, y, z, x, y, z)));
    packet.L.setScaled(x, y, z, div(ONE, r));
    packet.f = div(ONE, madd(madd(q, r, l), r, c));
  }
}

function keepInCone(batch: Batch, light: Light): void {
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const x = add(packet.L.x, splatX(light.axis));
    const y = add(packet.L.y, splatY(light.axis));
    const z = add(packet.L.z, splatZ(light.axis));
    const chord = sqrt(dot3(x, y, z, x, y, z));
    const isInside = lt(chord, splat(light.outerChord));
    packet.f = and(packet.f, isInside);
    changetype<Vectors>(chords)[0] = chord;
    const f = packet.fLanes;
    for (let lanes = bitmask(and(isInside, gt(chord, splat(light.innerChord)))); lanes !== 0; lanes &= lanes - 1) {
      f[ctz(lanes)] = f[ctz(lanes)] * penumbraShare(light, chords[ctz(lanes)]);
    }
  }
}

/** A smoothstep in the angle, from the cone's edge inward. */
function penumbraShare(light: Light, chord: f32): f32 {
  const angle: f32 = 2 * Mathf.asin(min<f32>(chord / 2, 1));
  const t = Mathf.max(0, min<f32>((light.angle - angle) / light.fade, 1));
  return t * t * (3 - 2 * t);
}
