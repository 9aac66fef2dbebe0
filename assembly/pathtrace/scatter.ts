// One vertex of four paths: the light that it emits, a sample of the lights, and the ray that goes on.
import { Interaction } from "../bvh/interaction";
import { Ray } from "../bvh/ray";
import { DELTA_PDF, LIGHT_SAMPLE_BYTES, LightSample } from "../lights/light-sample";
import { emitterPdf, hasSampledLights, sampleLights } from "../lights/lights";
import { Floats, Records } from "../math/arrays";
import { reduceMax } from "../math/lanes";
import { and, anyTrue, bitmask, gt, lt, mix, mul, ONE, splat, sub, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { dot } from "../math/vector";
import { foldAbove } from "../raytrace/scatter";
import { Material, Reflection } from "../scene/material";
import { Packet } from "../shade/batch";
import { interactionAt } from "../shade/interaction";
import { powerHeuristic } from "../shade/pbr/directions";
import { punctualVisibility } from "../shade/shadow";
import { Bsdf } from "./bsdf";
import { changeMedium, crossGlass } from "./glass";
import { isPane } from "./pane";
import { Quad } from "./path";
import { SobolPoint } from "./sobol";
import { transmittanceAlong } from "./visibility";

/** Russian roulette starts after this many bounces, and spares a path whose throughput is above the threshold. */
const SAFE_BOUNCES = 1;
const ROULETTE_THRESHOLD: f32 = 0.35;
/** The denoiser's guides look on through a surface that is smoother than this, with less chance of a diffuse bounce. */
const MAX_SHARP_ROUGHNESS: f32 = 0.12;
const MAX_SHARP_DIFFUSE: f32 = 0.2;

const bsdf = changetype<Bsdf>(memory.data(offsetof<Bsdf>(), 16));
const light = changetype<LightSample>(memory.data(LIGHT_SAMPLE_BYTES, 16));
const u = changetype<SobolPoint>(memory.data(offsetof<SobolPoint>(), 16));
const value = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const ray = changetype<Ray>(memory.data(offsetof<Ray>(), 16));
const lanes = changetype<Floats>(memory.data(16, 16));
const interactions = changetype<Records<Interaction>>(memory.data(4 * offsetof<Interaction>(), 16));

/** Adds the packet's I, less the share that sampling the lights at the vertex before has already found. */
export function collectEmission(packet: Packet, quad: Quad): void {
  if (!anyTrue(gt(packet.I.maxComponent, ZERO))) return;
  quad.gatherVertices(value);
  const lightPdf = emitterPdf(value, packet.D, packet.triangles, quad.distances);
  value.setScaled(packet.I.x, packet.I.y, packet.I.z, powerHeuristic(quad.pdfs, lightPdf));
  for (let lane = 0; lane < quad.count; lane++) quad.at(lane).collect(value.lane(lane));
}

/** Gives a bit for each path that goes on. `bounce` is 0 at the surface that the camera sees. */
export function scatterPaths(material: Material, packet: Packet, quad: Quad, bounce: i32): i32 {
  bsdf.prepare(material, packet);
  for (let lane = 0; lane < quad.count; lane++) interactionAt(packet, lane, interactions[lane]);
  recordGuides(material, packet, quad);
  u.draw(quad, 1 + 2 * bounce);
  for (let lane = 0; lane < quad.count; lane++) quad.at(lane).uAlpha = u.zLanes[lane];
  if (hasSampledLights()) collectDirectLight(material, packet, quad);
  const uGlass = u.w;
  u.draw(quad, 2 + 2 * bounce);
  return continuePaths(material, packet, quad, bounce, uGlass);
}

/** Each sharp surface overwrites the guides of the one before, so a path that ends early keeps its last. @inline */
function recordGuides(material: Material, packet: Packet, quad: Quad): void {
  if (!(quad.a.isSharp || quad.b.isSharp || quad.c.isSharp || quad.d.isSharp)) return;
  let isSharp = lt(bsdf.diffuse, splat(MAX_SHARP_DIFFUSE));
  value.copy(packet.color);
  if (material.reflection === Reflection.Pbr) {
    isSharp = and(isSharp, lt(packet.roughness, splat(MAX_SHARP_ROUGHNESS)));
    const reflectance = mul(packet.F0.maxComponent, sub(ONE, packet.metallic));
    value.set(mix(value.x, ONE, reflectance), mix(value.y, ONE, reflectance), mix(value.z, ONE, reflectance));
  }
  for (let lane = 0, sharpLanes = bitmask(isSharp); lane < quad.count; lane++) {
    const path = quad.at(lane);
    if (!path.isSharp) continue;
    path.albedo = mul(path.weight, value.lane(lane));
    path.normal = packet.N.lane(lane);
    path.isSharp = ((sharpLanes >> lane) & 1) !== 0;
  }
}

/** Next-event estimation. @inline */
function collectDirectLight(material: Material, packet: Packet, quad: Quad): void {
  sampleLights(packet.P, packet.N, material, u.x, u.y, light);
  packet.L.copy(light.L);
  const weight = powerHeuristic(light.pdf, bsdf.evaluate(value));
  const isPunctual = gt(light.pdf, splat(0.5 * DELTA_PDF));
  if (material.reflection !== Reflection.Pbr && anyTrue(isPunctual)) bsdf.addPhongHighlight(isPunctual, value);
  value.setScaled(mul(value.x, light.weight.x), mul(value.y, light.weight.y), mul(value.z, light.weight.z), weight);

  lanes.store4(0, light.distance);
  const behindLanes = material.transmitsDiffusely ? bitmask(lt(packet.N.dot(light.L), ZERO)) : 0;
  for (let lit = bitmask(gt(value.maxComponent, ZERO)) & ((1 << quad.count) - 1); lit !== 0; lit &= lit - 1) {
    const lane = ctz(lit);
    const isBehind = ((behindLanes >> lane) & 1) !== 0;
    const isBack = packet.isBackAt(lane) !== isBehind;
    const O = interactions[lane].offsetRayOrigin(isBack);
    const Ng = interactions[lane].normalOn(isBack);
    const L = light.L.lane(lane);
    let visible = ZERO;
    if ((bitmask(isPunctual) >> lane) & 1) {
      // No path can hit a punctual light, so its shadows are those of the other engines: it shines through glass.
      ray.set(O, L, lanes[lane]);
      visible = splat(punctualVisibility(ray, packet, lane, Ng, isBehind));
    } else if (dot(Ng, L) > 0) {
      visible = transmittanceAlong(packet.triangleLanes[lane], O, L, lanes[lane]);
    }
    quad.at(lane).collect(mul(value.lane(lane), visible));
  }
}

/** @inline */
function continuePaths(material: Material, packet: Packet, quad: Quad, bounce: i32, uGlass: v128): i32 {
  lanes.store4(0, bsdf.sample(u.x, u.y, u.z, value));
  u.z = uGlass;
  const glassLanes = bitmask(bsdf.isGlass);
  const paneLanes = glassLanes !== 0 && isPane(material) ? glassLanes : 0;
  const behindLanes = bitmask(bsdf.isBehind);
  let survivors = 0;
  for (let lane = 0; lane < quad.count; lane++) {
    const path = quad.at(lane);
    path.weight = mul(path.weight, value.lane(lane));
    const throughput = reduceMax(path.weight);
    const survival = bounce < SAFE_BOUNCES ? f32(throughput > 0) : Mathf.min(1, throughput / ROULETTE_THRESHOLD);
    if (!(u.wLanes[lane] < survival)) continue;
    path.weight = times(path.weight, 1 / survival);

    path.D = packet.L.lane(lane);
    let crosses: bool = ((behindLanes >> lane) & 1) !== 0;
    if (crosses) changeMedium(path, material, packet, lane);
    if ((glassLanes >> lane) & 1) crosses = crossGlass(path, material, packet, lane, path.D, u.zLanes[lane]);
    const isBack = packet.isBackAt(lane) !== crosses;
    path.O = interactions[lane].offsetRayOrigin(isBack);
    path.D = foldAbove(path.D, interactions[lane].normalOn(isBack));
    // Shadow rays pass a pane, so the path still competes with the light sample of the vertex before.
    const passesPane = ((paneLanes >> lane) & 1) !== 0;
    if (!passesPane) path.pdf = lanes[lane];
    path.lead = passesPane ? path.lead + path.t : 0;
    path.t = f32.MAX_VALUE;
    path.leftTriangle = packet.triangleLanes[lane];
    survivors |= 1 << lane;
  }
  return survivors;
}

/** An unlit surface ends a path, and all of its detail is in its colour. */
export function recordUnlitGuides(packet: Packet, quad: Quad): void {
  for (let lane = 0; lane < quad.count; lane++) {
    const path = quad.at(lane);
    if (!path.isSharp) continue;
    path.albedo = mul(path.weight, packet.I.lane(lane));
    path.normal = packet.N.lane(lane);
  }
}
