// The denoiser works on one tile of the picture at a time, and reads a margin round it.
//
//     ┌───────────────────┐ ┐
//     │      MARGIN       │ │     A plane holds one float for each pixel of this window, WINDOW to a row, so that a
//     │   ┌───────────┐   │ │     vector is four pixels side by side. Pixels off the picture have no coverage.
//     │   │   TILE    │   │ WINDOW
//     │   └───────────┘   │ │
//     └───────────────────┘ ┘

import { create } from "../math/arena";
import { Floats, zeros } from "../math/arrays";
import { ZERO } from "../math/simd";

export const TILE = 128;
/** As far as the filter reads: 4 pixels for fireflies, 3 to calibrate, and 3, 5 and 9 in its passes. */
export const MARGIN = 24;
export const WINDOW = TILE + 2 * MARGIN;

/** Keeps a divisor from being zero. */
export const TINY: f32 = 1e-20;

/** A noisy quantity. Each pass of the filter reads one and writes another. */
@unmanaged
export class Signal {
  r: Floats;
  g: Floats;
  b: Floats;
  luminance: Floats;
  /** Of the luminance's estimate. */
  variance: Floats;
}

/** What tells surfaces apart, with little noise of its own. */
@unmanaged
export class Guides {
  /** The share of a pixel's samples that the signal comes from. */
  coverage: Floats;
  albedoR: Floats;
  albedoG: Floats;
  albedoB: Floats;
  normalX: Floats;
  normalY: Floats;
  normalZ: Floats;
  /** Of the normal's estimate. */
  normalVariance: Floats;
  depth: Floats;
  /** How much the depth of the pixel's own surface changes from one pixel to the next. */
  depthSlope: Floats;

  /** Makes four pixels alike in all but their coverage. */
  clear4(p: i32, coverage: v128): void {
    this.coverage.store4(p, coverage);
    this.albedoR.store4(p, ZERO);
    this.albedoG.store4(p, ZERO);
    this.albedoB.store4(p, ZERO);
    this.normalX.store4(p, ZERO);
    this.normalY.store4(p, ZERO);
    this.normalZ.store4(p, ZERO);
    this.depth.store4(p, ZERO);
  }
}

export function createPlane(): Floats {
  return zeros<f32>(WINDOW * WINDOW);
}

export function createSignal(): Signal {
  const signal = create<Signal>();
  signal.r = createPlane();
  signal.g = createPlane();
  signal.b = createPlane();
  signal.luminance = createPlane();
  signal.variance = createPlane();
  return signal;
}

export function createGuides(): Guides {
  const guides = create<Guides>();
  guides.coverage = createPlane();
  guides.albedoR = createPlane();
  guides.albedoG = createPlane();
  guides.albedoB = createPlane();
  guides.normalX = createPlane();
  guides.normalY = createPlane();
  guides.normalZ = createPlane();
  guides.normalVariance = createPlane();
  guides.depth = createPlane();
  guides.depthSlope = createPlane();
  return guides;
}
