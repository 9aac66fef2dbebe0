// The key light's soft shadow, from the depth map that ambient occlusion has drawn: a texel is in shadow where the
// surface between it and the light, as the camera sees it, rises above the light's ray. Each of the four sets of taps
// goes toward another part of the light, and the blur averages them, so the penumbra widens with distance.
//
// A slope is a rise toward the camera over a run across the map, both in texel widths.

import { create } from "../math/arena";
import { Records, records } from "../math/arrays";
import { intX } from "../math/lanes";
import { add, anyTrue, gt, isplat, madd, max, min, mul, ONE, saturate, splat, sub, times, ZERO } from "../math/simd";
import { SurfelPacket } from "./surfels";
import { TAP_SETS } from "./taps";

const STEPS = 12;
/** How much of the light one blocked step takes. It is under 1, since a thin bar hides little of a wide light. */
const STEP_OPACITY: f32 = 0.36;
const MIN_RUN: f32 = 1.5;
/** Each set's sideways offset, for each unit toward the light. Neighbouring rows take opposite sides. */
const SPREADS: StaticArray<f32> = [-0.27, 0.09, -0.09, 0.27];
/** The range of slopes that the light spans. */
const PENUMBRA: f32 = 0.9;
/** The least slope above the tangent plane that casts a shadow. It hides the facets of a curved mesh. */
const SLOPE_BIAS: f32 = 0.25;
/** The map shows only the fronts of things. They are taken to be this thick, as a fraction of the reach. */
const THICKNESS: f32 = 1;

@unmanaged
class Step {
  /** The offset in the depth map. It is a vector so that records stay aligned. */
  offset: v128;
  x: v128;
  y: v128;
  invRun: v128;
  /** The height of the light's ray here, plus the thickness. The ray passes behind anything higher. */
  maxRise: v128;
  /** Falls toward the end of the reach, so that a shadow fades and does not stop. */
  weight: v128;
}

@unmanaged
export class KeyShadow {
  /** The unit vector toward the light, along the surfels' axes. */
  x: f32;
  y: f32;
  z: f32;
  /** The share of a surface's light that is lost in full shadow. */
  strength: f32;
  /** The slope toward the light's lower edge. */
  minSlope: f32;
  invThickness: f32;
  steps: Records<Step>;

  /** The share of their light that the surfels of a row lose. */
  @inline at(surfels: SurfelPacket, row: i32): v128 {
    let shadow = ZERO;
    for (let i = (row % TAP_SETS) * STEPS, end = i + STEPS; i < end; i++) {
      const step = this.steps[i];
      const rise = surfels.riseAt(intX(step.offset));
      const slope = mul(rise, step.invRun);
      if (!anyTrue(gt(slope, splat(this.minSlope)))) continue;
      const planeSlope = madd(surfels.planeRiseAt(step.x, step.y), step.invRun, splat(SLOPE_BIAS));
      const covered = times(sub(slope, max(planeSlope, splat(this.minSlope))), 1 / PENUMBRA);
      const solid = times(sub(step.maxRise, rise), this.invThickness);
      shadow = madd(saturate(min(covered, add(solid, solid))), step.weight, shadow);
    }
    if (!anyTrue(shadow)) return ZERO;
    const facing = saturate(times(surfels.cosineTo(this.x, this.y, this.z), 2));
    return times(mul(min(shadow, ONE), facing), this.strength);
  }
}

/** (x, y, z) points to the light, with y down and z away from the camera. Shadows are up to `reach` texels long. */
export function createKeyShadow(x: f32, y: f32, z: f32, strength: f32, reach: f32, stride: i32): KeyShadow {
  const key = create<KeyShadow>();
  // A light at the camera casts no shadow that can be seen, and its slope is so steep that none is found.
  const across = Mathf.max(Mathf.sqrt(x * x + y * y), 1e-3);
  const slope = -z / across;
  key.x = x;
  key.y = y;
  key.z = z;
  key.strength = strength;
  key.minSlope = slope - 0.5 * PENUMBRA;
  key.invThickness = 1 / (THICKNESS * Mathf.max(reach, MIN_RUN));
  key.steps = records<Step>(TAP_SETS * STEPS);
  for (let set = 0; set < TAP_SETS; set++) {
    const spread = SPREADS[set];
    const scale: f32 = 1 / (across * Mathf.sqrt(1 + spread * spread));
    for (let i = 0; i < STEPS; i++) {
      const t = (f32(i * TAP_SETS + set) + 0.5) / f32(STEPS * TAP_SETS);
      const run = MIN_RUN + Mathf.max(reach - MIN_RUN, 0) * t * (0.3 + 0.7 * t);
      const column = nearest(run * scale * (x - spread * y));
      const row = nearest(run * scale * (y + spread * x));
      const step = key.steps[set * STEPS + i];
      step.offset = isplat(i32(row) * stride + i32(column));
      step.x = splat(column);
      step.y = splat(row);
      step.invRun = splat(1 / Mathf.max(Mathf.sqrt(column * column + row * row), 1));
      step.maxRise = splat(run * slope + 1 / key.invThickness);
      step.weight = splat(STEP_OPACITY * (1 - t * t * t));
    }
  }
  return key;
}
