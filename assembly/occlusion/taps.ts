// Where a texel looks for what hides it: a spiral that is densest near its middle, so that it finds fine grooves as
// well as wide hollows. Successive rows take turns at its points, and the blur joins them again.
import { Records, records } from "../math/arrays";
import { isplat, splat } from "../math/simd";

export const TAP_COUNT = 20;
export const TURNS = 4;

const GOLDEN_COSINE: f32 = -0.7373688;
const GOLDEN_SINE: f32 = 0.6754903;
const NEAREST: f32 = 1.4;

@unmanaged
export class Tap {
  x: v128;
  y: v128;
  /** One over the square of the distance, in texel widths, at which a surface no longer hides this one. */
  perRangeSquared: v128;
  /** In the depth map. A vector, so that records stay aligned. */
  offset: v128;
}

/** `TURNS` sets of `TAP_COUNT`, out to `reach` texels. They come in opposite pairs, so no side is favoured. */
export function createTaps(reach: f32, stride: i32): Records<Tap> {
  const taps = records<Tap>(TURNS * TAP_COUNT);
  const pairs = TAP_COUNT >> 1;
  let cosine: f32 = 1;
  let sine: f32 = 0;
  for (let turn = 0; turn < TURNS; turn++) {
    for (let pair = 0; pair < pairs; pair++) {
      const along = (f32(pair * TURNS + turn) + 0.5) / f32(pairs * TURNS);
      const radius = NEAREST + max<f32>(reach - NEAREST, 0) * along * (0.25 + 0.75 * along);
      const range: f32 = 0.8 * reach + 2.5 * radius;
      const x = i32(nearest(radius * cosine));
      const y = i32(nearest(radius * sine));
      place(taps[turn * TAP_COUNT + 2 * pair], x, y, range, stride);
      place(taps[turn * TAP_COUNT + 2 * pair + 1], -x, -y, range, stride);
      const turned = cosine * GOLDEN_COSINE - sine * GOLDEN_SINE;
      sine = sine * GOLDEN_COSINE + cosine * GOLDEN_SINE;
      cosine = turned;
    }
  }
  return taps;
}

function place(tap: Tap, x: i32, y: i32, range: f32, stride: i32): void {
  tap.x = splat(f32(x));
  tap.y = splat(f32(y));
  tap.perRangeSquared = splat(1 / (range * range));
  tap.offset = isplat(y * stride + x);
}
