// The sampling pattern of ambient occlusion: a golden-angle spiral, densest at its centre, so that it finds fine
// grooves as well as wide hollows. Its points are split into sets. Row y uses set y mod 4, and the blur averages them.
import { Records, records } from "../math/arrays";
import { isplat, splat } from "../math/simd";

export const TAP_COUNT = 20;
export const TAP_SETS = 4;

const COS_GOLDEN_ANGLE: f32 = -0.7373688;
const SIN_GOLDEN_ANGLE: f32 = 0.6754903;
const MIN_RADIUS: f32 = 1.4;

@unmanaged
export class Tap {
  x: v128;
  y: v128;
  /** 1 / range², in texel widths. A surface beyond the range does not occlude. */
  invRangeSquared: v128;
  /** The length of (x, y). */
  radius: v128;
  /** The offset in the depth map, y · stride + x. It is a vector so that records stay aligned. */
  offset: v128;
}

/** `TAP_SETS` sets of `TAP_COUNT`, out to `maxRadius` texels. They come in opposite pairs, so no side is favoured. */
export function createTaps(maxRadius: f32, stride: i32): Records<Tap> {
  const taps = records<Tap>(TAP_SETS * TAP_COUNT);
  const pairs = TAP_COUNT >> 1;
  let cosine: f32 = 1;
  let sine: f32 = 0;
  for (let set = 0; set < TAP_SETS; set++) {
    for (let pair = 0; pair < pairs; pair++) {
      const t = (f32(pair * TAP_SETS + set) + 0.5) / f32(pairs * TAP_SETS);
      const radius = MIN_RADIUS + max<f32>(maxRadius - MIN_RADIUS, 0) * t * (0.25 + 0.75 * t);
      const range: f32 = 0.8 * maxRadius + 2.5 * radius;
      const x = i32(nearest(radius * cosine));
      const y = i32(nearest(radius * sine));
      setTap(taps[set * TAP_COUNT + 2 * pair], x, y, range, stride);
      setTap(taps[set * TAP_COUNT + 2 * pair + 1], -x, -y, range, stride);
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
  tap.radius = splat(sqrt<f32>(f32(x * x + y * y)));
  tap.invRangeSquared = splat(1 / (range * range));
  tap.offset = isplat(y * stride + x);
}
