// The sampling pattern of ambient occlusion: a golden-angle spiral, densest at its centre, so that it finds fine
// grooves as well as wide hollows. Its points are split into sets. Row y uses set y mod 4, and the blur averages them.

import { Records, records } from "../math/arrays";
import { isplat, max, mul, ONE, splat, sub, ZERO } from "../math/simd";

/** Each tap stands for two: itself and its opposite, so that no side is favoured. */
export const TAP_COUNT = 10;
export const TAP_SETS = 4;
/** The sine of the lowest elevation that occludes. It hides the facets of a curved mesh. */
export const ANGLE_BIAS: f32 = 0.12;

const COS_GOLDEN_ANGLE: f32 = -0.7373688;
const SIN_GOLDEN_ANGLE: f32 = 0.6754903;
const MIN_RADIUS: f32 = 1.4;

@unmanaged
export class Tap {
  x: v128;
  y: v128;
  /** 1 / range², in texel widths. A surface beyond the range does not occlude. */
  invRangeSquared: v128;
  /** A surface that is nearer the tangent plane than this is below `ANGLE_BIAS`. */
  minHeight: v128;
  radiusSquared: v128;
  /** The offset in the depth map, y · stride + x. It is a vector so that records stay aligned. */
  offset: v128;

  /** 1 for a surface that is close, falling to 0 at the range. */
  @inline falloff(distanceSquared: v128): v128 {
    return max(ZERO, sub(ONE, mul(distanceSquared, this.invRangeSquared)));
  }
}

/** `TAP_SETS` sets of `TAP_COUNT`, out to `maxRadius` texels. */
export function createTaps(maxRadius: f32, stride: i32): Records<Tap> {
  const taps = records<Tap>(TAP_SETS * TAP_COUNT);
  let cosine: f32 = 1;
  let sine: f32 = 0;
  for (let set = 0; set < TAP_SETS; set++) {
    for (let i = 0; i < TAP_COUNT; i++) {
      const t = (f32(i * TAP_SETS + set) + 0.5) / f32(TAP_COUNT * TAP_SETS);
      const radius = MIN_RADIUS + Mathf.max(maxRadius - MIN_RADIUS, 0) * t * (0.25 + 0.75 * t);
      const range: f32 = 0.8 * maxRadius + 2.5 * radius;
      const x = i32(nearest(radius * cosine));
      const y = i32(nearest(radius * sine));
      setTap(taps[set * TAP_COUNT + i], x, y, range, stride);
      const nextCosine = cosine * COS_GOLDEN_ANGLE - sine * SIN_GOLDEN_ANGLE;
      sine = sine * COS_GOLDEN_ANGLE + cosine * SIN_GOLDEN_ANGLE;
      cosine = nextCosine;
    }
  }
  return taps;
}

function setTap(tap: Tap, x: i32, y: i32, range: f32, stride: i32): void {
  tap.x = splat(f32(x));
  tap.y = splat(f32(y));
  tap.minHeight = splat(ANGLE_BIAS * sqrt<f32>(f32(x * x + y * y)));
  tap.radiusSquared = splat(f32(x * x + y * y));
  tap.invRangeSquared = splat(1 / (range * range));
  tap.offset = isplat(y * stride + x);
}
