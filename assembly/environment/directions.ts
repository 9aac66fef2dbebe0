// A fixed choice of the environment's directions, for the ray tracer's shadow rays. They are dealt into sets. Each set
// alone is spread over the whole environment, and together they are spread more finely.
import { Records, records } from "../math/arrays";
import { luminanceOf } from "../math/luminance";
import { add, and, div, floor, gt, LANE_INDICES, madd, mul, ONE, splat, sub, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { meanEnvironmentLuminance, sampleEnvironment } from "./radiance-map";

export const SET_COUNT = 9;
/** A set has this many groups of four directions. */
export const GROUPS_PER_SET = 6;
const DIRECTION_COUNT = 4 * GROUPS_PER_SET * SET_COUNT;
const GOLDEN_RATIO: f32 = 1.618034;
/** A dark direction is still worth a ray, for the light of what it may hit: this much of the mean luminance. */
const BOUNCE_SHARE: f32 = 0.5;

/** Four directions, one in each lane. */
@unmanaged
export class Directions {
  x: v128;
  y: v128;
  z: v128;
  red: v128;
  green: v128;
  blue: v128;
  /** 1 / pdf: the solid angle that each stands for, up to a constant. */
  solidAngle: v128;
  /** How much each deserves a ray, where not all can have one. */
  importance: v128;

  @inline get L(): Vec3 {
    return changetype<Vec3>(this);
  }
  /** Radiance times `solidAngle`. */
  @inline get light(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Directions>("red"));
  }
}

/** Warps a Fibonacci lattice. Set s takes every `SET_COUNT`th point from the sth on, which is again a lattice. */
export function chooseDirections(): Records<Directions> {
  const groups = records<Directions>(SET_COUNT * GROUPS_PER_SET);
  for (let i = 0; i < SET_COUNT * GROUPS_PER_SET; i++) {
    const group = groups[i];
    const inSet = add(LANE_INDICES, splat(4 * f32(i % GROUPS_PER_SET)));
    const point = madd(inSet, splat(f32(SET_COUNT)), splat(f32(i / GROUPS_PER_SET) + 0.5));
    const turns = times(point, GOLDEN_RATIO);
    const light = group.light;
    const pdf = sampleEnvironment(times(point, 1 / f32(DIRECTION_COUNT)), sub(turns, floor(turns)), group.L, light);
    group.solidAngle = and(gt(pdf, ZERO), div(ONE, pdf));
    const worth = add(luminanceOf(light), splat(BOUNCE_SHARE * meanEnvironmentLuminance()));
    group.importance = mul(worth, group.solidAngle);
    light.setScaled(light.x, light.y, light.z, group.solidAngle);
  }
  return groups;
}
