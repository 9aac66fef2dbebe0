// Light sampling for next-event estimation. A sample comes from one of three kinds of light: the environment, the
// emissive triangles or the punctual lights. The first of its two numbers chooses the kind and is then stretched back
// over [0, 1), so a stratified set of samples is still stratified within each kind.
//
//   u1   0 ├── environment ──┼── emitters ──┼── punctual ──┤ 1
import {
  environmentRadiance,
  hasRadianceMap,
  sampledEnvironmentLight,
  sampleEnvironment,
} from "../environment/radiance-map";
import { splatX, splatY, splatZ } from "../math/lanes";
import { add, and, anyTrue, bitmask, div, ge, gt, lt, max, min, mul, ONE, splat, sub, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { ambientLight, lights } from "../scene/light";
import { Material } from "../scene/material";
import { buildClusters } from "./clusters";
import { anyEmits, estimateEmitterLight, hasEmitters, pdfAmongEmitters, sampleEmitters } from "./emitters";
import { LIGHT_SAMPLE_BYTES, LightSample } from "./light-sample";
import { estimatePunctualLight, preparePunctualLights, samplePunctualLights } from "./punctual";

/** The estimates know nothing of shadows, so each kind that gives any light gets at least about this share. */
const MIN_SHARE: f32 = 0.15;
/** Keeps a sum of estimates finite. */
const MAX_ESTIMATE: f32 = 1e30;

/** The probability of each kind, at four points. */
@unmanaged
class Choice {
  environment: v128;
  emitters: v128;
  punctual: v128;

  @inline set(P: Vec3): void {
    const environment = bounded(splat(sampledEnvironmentLight()));
    const emitters = hasEmitters() ? bounded(estimateEmitterLight(P)) : ZERO;
    const punctual = lights.length > 0 ? bounded(estimatePunctualLight(P)) : ZERO;
    const least = mul(add(add(environment, emitters), punctual), splat(MIN_SHARE));
    this.environment = and(gt(environment, ZERO), max(least, environment));
    this.emitters = and(gt(emitters, ZERO), max(least, emitters));
    this.punctual = and(gt(punctual, ZERO), max(least, punctual));
    const total = max(splat(f32.MIN_NORMAL_VALUE), add(add(this.environment, this.emitters), this.punctual));
    this.environment = div(this.environment, total);
    this.emitters = div(this.emitters, total);
    this.punctual = div(this.punctual, total);
  }
}

const choice = changetype<Choice>(memory.data(offsetof<Choice>(), 16));
const ofKind = changetype<LightSample>(memory.data(LIGHT_SAMPLE_BYTES, 16));

/** @inline */
function bounded(estimate: v128): v128 {
  return min(splat(MAX_ESTIMATE), max(ZERO, estimate));
}

/** Call for each frame, once the world, the lights and the environment are in place. */
export function prepareLights(): void {
  buildClusters();
  preparePunctualLights();
}

/** @inline */
export function hasSampledLights(): bool {
  return sampledEnvironmentLight() > 0 || hasEmitters() || lights.length > 0;
}

/** Samples the light that arrives at P, on a surface of `material` with normal N. It casts no shadow ray. */
export function sampleLights(P: Vec3, N: Vec3, material: Material, u1: v128, u2: v128, out: LightSample): void {
  choice.set(P);
  out.pdf = ZERO;
  out.distance = ZERO;
  out.L.copy(N);
  out.weight.splat(ZERO);

  const isEnvironment = lt(u1, choice.environment);
  if (anyTrue(isEnvironment)) {
    const weight = ofKind.weight;
    const pdf = sampleEnvironment(div(u1, choice.environment), u2, ofKind.L, weight);
    weight.add(splatX(ambientLight), splatY(ambientLight), splatZ(ambientLight));
    weight.setScaled(weight.x, weight.y, weight.z, and(gt(pdf, ZERO), div(ONE, pdf)));
    ofKind.pdf = pdf;
    ofKind.distance = splat(f32.MAX_VALUE);
    take(isEnvironment, choice.environment, out);
  }
  const pastEnvironment = sub(u1, choice.environment);
  const isEmitter = and(ge(pastEnvironment, ZERO), lt(pastEnvironment, choice.emitters));
  if (anyTrue(isEmitter)) {
    sampleEmitters(P, div(pastEnvironment, choice.emitters), u2, bitmask(isEmitter), ofKind);
    take(isEmitter, choice.emitters, out);
  }
  const pastEmitters = sub(pastEnvironment, choice.emitters);
  const isPunctual = and(ge(pastEmitters, ZERO), gt(choice.punctual, ZERO));
  if (anyTrue(isPunctual)) {
    samplePunctualLights(N, material, div(pastEmitters, choice.punctual), ofKind);
    ofKind.pdf = div(ofKind.pdf, choice.punctual);
    take(isPunctual, choice.punctual, out);
  }
}

/** Moves the lanes of `mask` from `ofKind` to `out`, allowing for the probability of that kind. @inline */
function take(mask: v128, probability: v128, out: LightSample): void {
  const weight = ofKind.weight;
  weight.setScaled(weight.x, weight.y, weight.z, div(ONE, probability));
  ofKind.pdf = mul(ofKind.pdf, probability);
  out.merge(mask, ofKind);
}

/**
 * For rays from P along unit D that hit nothing: sets `out` to the radiance of the environment and the ambient lights,
 * and returns the pdf of `sampleLights`.
 */
export function escapedLight(P: Vec3, D: Vec3, out: Vec3): v128 {
  if (!hasRadianceMap()) {
    out.splat(ambientLight);
    return ZERO;
  }
  choice.set(P);
  const pdf = environmentRadiance(D, out);
  out.add(splatX(ambientLight), splatY(ambientLight), splatZ(ambientLight));
  return mul(pdf, choice.environment);
}

/** The pdf of `sampleLights`, for rays from P along unit D that hit `triangles` at t. Zero where those do not emit. */
export function emitterPdf(P: Vec3, D: Vec3, triangles: v128, t: v128): v128 {
  if (!hasEmitters() || !anyEmits(triangles)) return ZERO;
  choice.set(P);
  return mul(pdfAmongEmitters(D, triangles, t), choice.emitters);
}
