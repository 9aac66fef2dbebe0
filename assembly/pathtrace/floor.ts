// A level floor that only catches shadow. Where a camera ray meets it, the path measures the light that falls toward
// that point and the part of it that the model blocks. No other ray sees the floor.
import { fade } from "../film/ground-shadow";
import { DELTA_PDF, LIGHT_SAMPLE_BYTES, LightSample } from "../lights/light-sample";
import { escapedLight, hasSampledLights, sampleLights } from "../lights/lights";
import { Floats } from "../math/arrays";
import { add, and, bitmask, div, gt, lt, mul, or, splat, sub, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { Material } from "../scene/material";
import { cosinePdf, FRAME_BYTES, Frame, powerHeuristic, sampleCosine } from "../shade/pbr/directions";
import { Quad } from "./path";
import { LUMINANCE } from "./pixel";
import { SobolPoint } from "./sobol";
import { transmittanceAlong } from "./visibility";

const UP = f32x4(0, 1, 0, 0);
/** Rays start this far under the floor, so that a face that lies on it blocks them. */
const CLEARANCE: f32 = 1e-5;

/** All zeros, which the lights take for a surface of Phong's equation. */
const matte = changetype<Material>(memory.data(offsetof<Material>(), 16));
const frame = changetype<Frame>(memory.data(FRAME_BYTES, 16));
const light = changetype<LightSample>(memory.data(LIGHT_SAMPLE_BYTES, 16));
const u = changetype<SobolPoint>(memory.data(offsetof<SobolPoint>(), 16));
const P = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const D = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const radiance = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const amounts = changetype<Floats>(memory.data(16, 16));
const distances = changetype<Floats>(memory.data(16, 16));

/** For camera rays that missed the model, and whose `extras` already hold the floor's weight. */
export function catchShadow(quad: Quad, height: f32): void {
  P.gather(quad.a.O, quad.b.O, quad.c.O, quad.d.O);
  D.gather(quad.a.D, quad.b.D, quad.c.D, quad.d.D);
  P.setAlong(P, D, div(sub(splat(height), P.y), D.y));
  P.y = splat(height - CLEARANCE);
  D.splat(UP);
  frame.setAbout(D);
  u.draw(quad, 1);
  if (hasSampledLights()) {
    sampleLights(P, D, matte, u.x, u.y, light);
    const cosine = cosinePdf(light.L.y);
    // The model's own glow casts no shadow.
    const isOutside = or(gt(light.pdf, splat(0.5 * DELTA_PDF)), gt(light.distance, splat(0.5 * f32.MAX_VALUE)));
    const amount = mul(mul(light.weight.dotVector(LUMINANCE), cosine), powerHeuristic(light.pdf, cosine));
    measure(quad, light.L, and(isOutside, amount), light.distance);
  }
  sampleCosine(frame, u.z, u.w, D);
  const lightPdf = escapedLight(P, D, radiance);
  measure(quad, D, mul(radiance.dotVector(LUMINANCE), powerHeuristic(cosinePdf(D.y), lightPdf)), splat(f32.MAX_VALUE));
}

function measure(quad: Quad, L: Vec3, amount: v128, distance: v128): void {
  amounts.store4(0, amount);
  distances.store4(0, distance);
  for (let lanes = bitmask(gt(amount, ZERO)) & ((1 << quad.count) - 1); lanes !== 0; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    const path = quad.at(lane);
    const blocked: f32 = 1 - transmittanceAlong(P.lane(lane), L.lane(lane), distances[lane], true);
    path.extras = add(path.extras, f32x4(amounts[lane] * blocked, amounts[lane], 0, 0));
  }
}

/** How much the shadow counts for rays through (x, y). It fades out toward the picture's border. @inline */
export function floorWeight(O: Vec3, D: Vec3, height: f32, x: v128, y: v128, width: i32, rows: i32): v128 {
  return and(and(lt(D.y, splat(-1e-6)), gt(O.y, splat(height))), mul(fade(x, width), fade(y, rows)));
}
