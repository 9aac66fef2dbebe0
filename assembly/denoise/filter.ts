// An edge-avoiding à-trous filter (Dammertz et al. 2010): passes of 5 × 5 taps, each twice as far apart as the last.
//
// A tap q counts for pixel p by 2^−d. The distance d adds up how much their guides differ, and how much the patches of
// luminance round them differ beyond what their variance explains, as in non-local means (Rousselle et al. 2012). Each
// pass carries the variance on, so the next is stricter. As samples grow the variance falls, and the filter fades out.

import { create } from "../math/arena";
import { Floats } from "../math/arrays";
import { exp2 } from "../math/power";
import { add, and, anyTrue, div, dot3, gt, madd, max, min, mul, neg, splat, sub, times, ZERO } from "../math/simd";
import { FIREFLY_REACH } from "./fireflies";
import { createGuides, createPlane, createSignal, Guides, MARGIN, Signal, TINY, WINDOW } from "./planes";
import { CALIBRATION_REACH, calibrateVariance, patchVarianceAt } from "./variance";

const PASSES = 3;

// Each of these adds 1 to the distance, and so halves a tap's weight.
const SQUARED_TAP_RADIUS: f32 = 4;
const SQUARED_ALBEDO_DIFFERENCE: f32 = 0.05;
/** About 8°. To it is added so many times the normals' own variance, which is large in glass and on edges. */
const SQUARED_NORMAL_DIFFERENCE: f32 = 0.02;
const NORMAL_VARIANCES: f32 = 4;
/** As a multiple of what the surface's slope explains. */
const SQUARED_DEPTH_DIFFERENCE: f32 = 4;

/** A farther tap is dropped, or a lamp would still leak into a dark neighbour. */
const MAX_DISTANCE: f32 = 20;
const MIN_WEIGHT: f32 = 1e-6;

/** @inline */
function difference(plane: Floats, p: i32, q: i32): v128 {
  return sub(plane.load4(p), plane.load4(q));
}

/** @inline */
function squaredDistance(x: Floats, y: Floats, z: Floats, p: i32, q: i32): v128 {
  const dx = difference(x, p, q);
  const dy = difference(y, p, q);
  const dz = difference(z, p, q);
  return dot3(dx, dy, dz, dx, dy, dz);
}

@unmanaged
export class Filter {
  /** The caller fills these two over the whole window. */
  guides: Guides;
  noisy: Signal;
  even: Signal;
  odd: Signal;
  /** The variance, averaged over 3 × 3 pixels, since a pixel's own estimate of it is noisy too. */
  patchVariance: Floats;
  /** Of the tile. */
  width: i32;
  height: i32;

  /** The result holds for the tile alone. */
  run(): Signal {
    let from = this.noisy;
    calibrateVariance(from, this.even, this.width, this.height);
    // How far round the tile the values still hold.
    let reach = MARGIN - FIREFLY_REACH - CALIBRATION_REACH;
    for (let pass = 0; pass < PASSES; pass++) {
      const to = pass & 1 ? this.odd : this.even;
      const step = 1 << pass;
      reach -= 1;
      for (let y = MARGIN - reach; y < MARGIN + this.height + reach; y++) {
        for (let p = y * WINDOW + MARGIN - reach, end = p + this.width + 2 * reach; p < end; p += 4)
          this.patchVariance.store4(p, patchVarianceAt(from.variance, this.guides.coverage, p));
      }
      reach -= 2 * step;
      for (let y = MARGIN - reach; y < MARGIN + this.height + reach; y++) {
        for (let p = y * WINDOW + MARGIN - reach, end = p + this.width + 2 * reach; p < end; p += 4)
          this.filterPixels(from, to, p, step);
      }
      from = to;
    }
    assert(reach >= 0, "the margin is too narrow for the passes");
    return from;
  }

  private filterPixels(from: Signal, to: Signal, p: i32, step: i32): void {
    const coverage = this.guides.coverage;
    let weights = max(splat(MIN_WEIGHT), coverage.load4(p));
    let r = mul(from.r.load4(p), weights);
    let g = mul(from.g.load4(p), weights);
    let b = mul(from.b.load4(p), weights);
    let luminance = mul(from.luminance.load4(p), weights);
    let variance = mul(from.variance.load4(p), mul(weights, weights));
    const isNoisy = and(gt(this.patchVariance.load4(p), ZERO), gt(coverage.load4(p), ZERO));
    if (anyTrue(isNoisy)) {
      for (let j = -2; j <= 2; j++) {
        for (let i = -2; i <= 2; i++) {
          if ((i | j) === 0) continue;
          const q = p + step * (j * WINDOW + i);
          const squaredRadius = f32(i * i + j * j);
          const guided = this.guideDistance(p, q, squaredRadius * f32(step * step));
          const distance = add(
            add(this.patchDistance(from.luminance, p, q), guided),
            splat(squaredRadius / SQUARED_TAP_RADIUS),
          );
          const weight = and(
            mul(exp2(neg(distance)), coverage.load4(q)),
            and(isNoisy, gt(splat(MAX_DISTANCE), distance)),
          );
          r = madd(from.r.load4(q), weight, r);
          g = madd(from.g.load4(q), weight, g);
          b = madd(from.b.load4(q), weight, b);
          luminance = madd(from.luminance.load4(q), weight, luminance);
          variance = madd(from.variance.load4(q), mul(weight, weight), variance);
          weights = add(weights, weight);
        }
      }
    }
    to.r.store4(p, div(r, weights));
    to.g.store4(p, div(g, weights));
    to.b.store4(p, div(b, weights));
    to.luminance.store4(p, div(luminance, weights));
    to.variance.store4(p, div(variance, mul(weights, weights)));
  }

  @inline private patchDistance(luminance: Floats, p: i32, q: i32): v128 {
    const coverage = this.guides.coverage;
    let squares = ZERO;
    let weights = splat(TINY);
    for (let row = -WINDOW; row <= WINDOW; row += WINDOW) {
      for (let k = row - 1; k <= row + 1; k++) {
        const d = difference(luminance, p + k, q + k);
        const weight = mul(coverage.load4(p + k), coverage.load4(q + k));
        squares = madd(mul(d, d), weight, squares);
        weights = add(weights, weight);
      }
    }
    const Vp = this.patchVariance.load4(p);
    const Vq = this.patchVariance.load4(q);
    // The lesser variance, so that a noisy tap does not excuse its own difference.
    const unexplained = max(ZERO, sub(div(squares, weights), add(Vp, min(Vp, Vq))));
    return div(unexplained, add(add(Vp, Vq), splat(TINY)));
  }

  @inline private guideDistance(p: i32, q: i32, squaredPixels: f32): v128 {
    const guides = this.guides;
    const albedo = times(
      squaredDistance(guides.albedoR, guides.albedoG, guides.albedoB, p, q),
      1 / SQUARED_ALBEDO_DIFFERENCE,
    );
    const normalNoise = add(guides.normalVariance.load4(p), guides.normalVariance.load4(q));
    const normal = div(
      squaredDistance(guides.normalX, guides.normalY, guides.normalZ, p, q),
      madd(normalNoise, splat(NORMAL_VARIANCES), splat(SQUARED_NORMAL_DIFFERENCE)),
    );
    const dz = difference(guides.depth, p, q);
    const slope = guides.depthSlope.load4(p);
    const depth = div(
      mul(dz, dz),
      madd(mul(slope, slope), splat(SQUARED_DEPTH_DIFFERENCE * squaredPixels), splat(TINY)),
    );
    return add(add(albedo, normal), depth);
  }
}

export function createFilter(): Filter {
  const filter = create<Filter>();
  filter.guides = createGuides();
  filter.noisy = createSignal();
  filter.even = createSignal();
  filter.odd = createSignal();
  filter.patchVariance = createPlane();
  return filter;
}
