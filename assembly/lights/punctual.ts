// Chooses among the directional, point and spot lights, by what each would give a point if nothing were in the way.
import { Records, records } from "../math/arrays";
import { splatX, splatY, splatZ } from "../math/lanes";
import { luminance } from "../math/luminance";
import {
  abs,
  add,
  and,
  anyTrue,
  div,
  dot3,
  ge,
  gt,
  max,
  mul,
  select,
  splat,
  sqrt,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { Light, LightKind, lights } from "../scene/light";
import { Material, Reflection } from "../scene/material";
import { renderOptions } from "../scene/options";
import { Batch, createBatch } from "../shade/batch";
import { sampleLight } from "../shade/punctual-light";
import { DELTA_PDF, LightSample, mergeVectors, SHADOW_REACH } from "./light-sample";

/** In place of the cosine, for a light behind the surface. Some layers let such light through. */
const MIN_COSINE: f32 = 0.05;

/** One light, as four points see it. */
@unmanaged
class Candidate {
  x: v128;
  y: v128;
  z: v128;
  attenuation: v128;
  importance: v128;

  @inline get L(): Vec3 {
    return changetype<Vec3>(this);
  }
}

let candidates = changetype<Records<Candidate>>(0);
/** Holds the four points for `sampleLight`. */
let points = changetype<Batch>(0);

export function preparePunctualLights(): void {
  if (lights.length === 0) return;
  candidates = records<Candidate>(lights.length);
  points = createBatch();
  points.begin(points.material, 4);
}

/** Σ luminance · attenuation at P. Leaves the candidates for `samplePunctualLights`. */
export function estimatePunctualLight(P: Vec3): v128 {
  const packet = points.first;
  packet.P.copy(P);
  let sum = ZERO;
  for (let i = 0; i < lights.length; i++) {
    const candidate = candidates[i];
    sampleLight(points, lights[i]);
    candidate.L.copy(packet.L);
    candidate.attenuation = packet.attenuation;
    candidate.importance = max(ZERO, times(packet.attenuation, luminance(lights[i].I)));
    sum = add(sum, candidate.importance);
  }
  return renderOptions.lightsAreForPhong ? times(sum, Mathf.PI) : sum;
}

/** Picks one light for each of the points that were last given to `estimatePunctualLight`. */
export function samplePunctualLights(N: Vec3, material: Material, u: v128, out: LightSample): void {
  let total = ZERO;
  for (let i = 0; i < lights.length; i++) {
    const candidate = candidates[i];
    const NoL = N.dot(candidate.L);
    const cosine = max(splat(MIN_COSINE), material.transmission > 0 ? abs(NoL) : NoL);
    candidate.importance = mul(candidate.importance, cosine);
    total = add(total, candidate.importance);
  }
  // Phong's equation has no 1/π, and the built-in lights are as bright on both kinds of surface.
  const unit: f32 = renderOptions.lightsAreForPhong || material.reflection !== Reflection.Pbr ? Mathf.PI : 1;
  const target = mul(u, total);
  let before = ZERO;
  out.pdf = splat(DELTA_PDF);
  out.weight.splat(ZERO);
  for (let i = 0; i < lights.length; i++) {
    const candidate = candidates[i];
    const next = add(before, candidate.importance);
    const isPassed = and(ge(target, next), gt(total, next));
    const isChosen = v128.andnot(and(ge(target, before), gt(candidate.importance, ZERO)), isPassed);
    if (anyTrue(isChosen)) {
      const scale = div(mul(candidate.attenuation, times(total, unit)), candidate.importance);
      choose(lights[i], candidate.L, scale, isChosen, out);
    }
    before = next;
  }
}

/** @inline */
function choose(light: Light, L: Vec3, scale: v128, isChosen: v128, out: LightSample): void {
  const weight = out.weight;
  weight.set(
    select(isChosen, mul(splatX(light.I), scale), weight.x),
    select(isChosen, mul(splatY(light.I), scale), weight.y),
    select(isChosen, mul(splatZ(light.I), scale), weight.z),
  );
  mergeVectors(isChosen, L, out.L);
  out.distance = select(isChosen, reachOf(light, points.first.P), out.distance);
}

/** @inline */
function reachOf(light: Light, P: Vec3): v128 {
  if (light.kind === LightKind.Directional) return splat(f32.MAX_VALUE);
  const x = sub(splatX(light.position), P.x);
  const y = sub(splatY(light.position), P.y);
  const z = sub(splatZ(light.position), P.z);
  return times(sqrt(dot3(x, y, z, x, y, z)), SHADOW_REACH);
}
