// Where a light comes from, and how much of it arrives.
import { splatX, splatY, splatZ } from "../math/lanes";
import { div, dot3, greater, madd, ONE, root, splat, sub } from "../math/simd";
import { Light, LightKind } from "../scene/light";
import { Batch } from "./batch";

/** Keeps a light that touches the surface from dividing by zero. */
const NEAREST_SQUARED: f32 = 1e-30;

/** Sets L and f. */
export function aimAtLight(batch: Batch, light: Light): void {
  if (light.kind === LightKind.Directional) aimAtDirection(batch, light);
  else aimAtPoint(batch, light);
}

function aimAtDirection(batch: Batch, light: Light): void {
  const x = splatX(light.place);
  const y = splatY(light.place);
  const z = splatZ(light.place);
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
    const x = sub(splatX(light.place), packet.P.x);
    const y = sub(splatY(light.place), packet.P.y);
    const z = sub(splatZ(light.place), packet.P.z);
    const r = root(greater(splat(NEAREST_SQUARED), dot3(x, y, z, x, y, z)));
    packet.L.setScaled(x, y, z, div(ONE, r));
    packet.f = div(ONE, madd(madd(q, r, l), r, c));
  }
}
