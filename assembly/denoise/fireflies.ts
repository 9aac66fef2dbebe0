// A firefly is a pixel that one rare path, such as the sun in a mirror, made far brighter than its surroundings. The
// filter would spread it into a bright patch.

import { Floats } from "../math/arrays";
import { add, and, anyTrue, div, gt, max, min, mul, ONE, select, splat, times, ZERO } from "../math/simd";
import { MARGIN, Signal, TINY, WINDOW } from "./planes";

export const FIREFLY_REACH = 4;
/** How much brighter a pixel may be than the third brightest round it. Two more fireflies may be near. */
const MAX_RATIO: f32 = 4;
/** The variance over the squared mean is 1 / n where n samples bring all the light. A real glint has more of them. */
const MIN_RELATIVE_VARIANCE: f32 = 1.0 / 3;

/** `scales` is overwritten. */
export function dimFireflies(signal: Signal, scales: Floats, width: i32, height: i32): void {
  const reach = MARGIN - FIREFLY_REACH;
  for (let y = MARGIN - reach; y < MARGIN + height + reach; y++) {
    for (let p = y * WINDOW + MARGIN - reach, end = p + width + 2 * reach; p < end; p += 4)
      scales.store4(p, scaleAt(signal, p));
  }
  for (let y = MARGIN - reach; y < MARGIN + height + reach; y++) {
    for (let p = y * WINDOW + MARGIN - reach, end = p + width + 2 * reach; p < end; p += 4) {
      const scale = scales.load4(p);
      signal.r.store4(p, mul(signal.r.load4(p), scale));
      signal.g.store4(p, mul(signal.g.load4(p), scale));
      signal.b.store4(p, mul(signal.b.load4(p), scale));
      signal.luminance.store4(p, mul(signal.luminance.load4(p), scale));
      signal.variance.store4(p, mul(signal.variance.load4(p), mul(scale, scale)));
    }
  }
}

function scaleAt(signal: Signal, p: i32): v128 {
  const L = signal.luminance.load4(p);
  const isUncertain = gt(signal.variance.load4(p), times(mul(L, L), MIN_RELATIVE_VARIANCE));
  if (!anyTrue(isUncertain)) return ONE;
  let first = ZERO;
  let second = ZERO;
  let third = ZERO;
  for (let row = p - FIREFLY_REACH * WINDOW; row <= p + FIREFLY_REACH * WINDOW; row += WINDOW) {
    for (let q = row - FIREFLY_REACH; q <= row + FIREFLY_REACH; q++) {
      if (q === p) continue;
      const other = signal.luminance.load4(q);
      third = max(third, min(second, other));
      second = max(second, min(first, other));
      first = max(first, other);
    }
  }
  // With nothing round it, the pixel is a speck of the model.
  const isFirefly = and(isUncertain, gt(third, ZERO));
  return select(isFirefly, min(ONE, div(times(third, MAX_RATIO), add(L, splat(TINY)))), ONE);
}
