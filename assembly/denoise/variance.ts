// Better estimates of each pixel's variance than its own samples give.

import { Floats } from "../math/arrays";
import { add, div, madd, min, mul, ONE, splat, sub, times, ZERO } from "../math/simd";
import { MARGIN, Signal, TINY, WINDOW } from "./planes";

/** How far round a pixel `calibrateVariance` reads. */
export const CALIBRATION_REACH = 3;
/** The sum of the squared weights of a second difference in both x and y. */
const NOISE_GAIN: f32 = 36;
/** Noise that is measured on 5 × 5 pixels is uncertain, and too low a variance leaves specks. */
const SAFETY: f32 = 1.75;

/** @inline */
function secondDifference(plane: Floats, p: i32): v128 {
  return sub(add(plane.load4(p - 1), plane.load4(p + 1)), times(plane.load4(p), 2));
}

/**
 * The spread of a pixel's samples overstates its error, because they are stratified. This lowers the variance to the
 * noise that is there, which a second difference in both axes sees without the gradients (Immerkær 1996).
 * `scratch` is overwritten.
 */
export function calibrateVariance(signal: Signal, scratch: Signal, width: i32, height: i32): void {
  const L = signal.luminance;
  const observed = scratch.luminance;
  const claimed = scratch.variance;
  for (let y = 1; y < height + 2 * MARGIN - 1; y++) {
    for (let p = y * WINDOW + 1, end = p + width + 2 * MARGIN - 2; p < end; p += 4) {
      const d = sub(
        add(secondDifference(L, p - WINDOW), secondDifference(L, p + WINDOW)),
        times(secondDifference(L, p), 2),
      );
      observed.store4(p, times(mul(d, d), SAFETY / NOISE_GAIN));
      claimed.store4(p, signal.variance.load4(p));
    }
  }
  const reach = MARGIN - CALIBRATION_REACH;
  for (let y = MARGIN - reach; y < MARGIN + height + reach; y++) {
    for (let p = y * WINDOW + MARGIN - reach, end = p + width + 2 * reach; p < end; p += 4) {
      const ratio = div(sum5x5(observed, p), add(sum5x5(claimed, p), splat(TINY)));
      signal.variance.store4(p, mul(claimed.load4(p), min(ONE, ratio)));
    }
  }
}

function sum5x5(plane: Floats, p: i32): v128 {
  let sum = ZERO;
  for (let row = p - 2 * WINDOW; row <= p + 2 * WINDOW; row += WINDOW) {
    for (let q = row - 2; q <= row + 2; q++) sum = add(sum, plane.load4(q));
  }
  return sum;
}

/** The mean variance of the covered pixels among the 3 × 3 round each of four. */
export function patchVarianceAt(variance: Floats, coverage: Floats, p: i32): v128 {
  let sum = ZERO;
  let weights = splat(TINY);
  for (let row = p - WINDOW; row <= p + WINDOW; row += WINDOW) {
    for (let q = row - 1; q <= row + 1; q++) {
      sum = madd(variance.load4(q), coverage.load4(q), sum);
      weights = add(weights, coverage.load4(q));
    }
  }
  return div(sum, weights);
}
