// The ground shadow, from a depth map of the model as seen from below. Each lane of a texel holds the coverage up to
// one height and has its own blur, so the shadow is sharp where the model touches the ground and soft where it is high.
import { GROUND_SHADOW_SIZE, groundShadow } from "../film/ground-shadow";
import { mark, release } from "../math/arena";
import { Vectors, values, zeros } from "../math/arrays";
import { reduceAdd } from "../math/lanes";
import { add, div, max, mix, mul, ONE, saturate, splat, sqrt, sub, times } from "../math/simd";
import { createGrid } from "../scene/grid";
import { materialCount, materials } from "../scene/material";
import { createView, View } from "../scene/view";
import { DepthMap, drawDepthMap, hasOnlyLinesAndPoints } from "./depth-map";

// One value for each lane. Lengths are fractions of the model's size.
const HEIGHTS = f32x4(0.025, 0.1, 0.35, 2.5);
const SIGMAS = f32x4(0.01, 0.025, 0.055, 0.1);
const WEIGHTS = f32x4(0.26, 0.26, 0.24, 0.24);
/** The alpha under a model that lies flat on the ground. */
const PEAK_ALPHA: f32 = 0.44;
/** The margin about the model's footprint, in which the blur fades out. */
const MARGIN: f32 = 0.3;
/** How much of a shadow is cast by a masked or blended surface, or by lines and points. */
const TRANSPARENT_OPACITY: f32 = 0.4;
/** Keeps the blur's tails from becoming denormal floats, which are slow. */
const DENORMAL_GUARD: f32 = 1e-9;
/** How far under the ground the camera stands. */
const CAMERA_OFFSET: f32 = 0.01;
const TEXELS = GROUND_SHADOW_SIZE * GROUND_SHADOW_SIZE;

/** The model's box has the middle of its floor at (x, y, z), and the longer side of that floor is `footprint`. */
export function mapGroundShadow(x: f32, y: f32, z: f32, footprint: f32, height: f32): void {
  const size = Mathf.max(footprint, 0.6 * height);
  const side = footprint + 2 * MARGIN * size;
  groundShadow.place(x, y, z, side, zeros<f32>(TEXELS));

  const scratch = mark();
  const grid = createGrid(GROUND_SHADOW_SIZE, GROUND_SHADOW_SIZE, 1);
  const view = createView(
    grid,
    true,
    side / 2,
    0,
    height + 2 * CAMERA_OFFSET,
    x,
    y - CAMERA_OFFSET,
    z,
    1,
    0,
    0,
    0,
    0,
    1,
  );
  const coverage = coverageByHeight(drawBothSides(view), size);
  const feedback = feedbackFor(times(SIGMAS, (size * f32(GROUND_SHADOW_SIZE)) / side));
  for (let pass = 0; pass < 2; pass++) {
    blurPass(coverage, feedback, 0, GROUND_SHADOW_SIZE, 1);
    blurPass(coverage, feedback, TEXELS - GROUND_SHADOW_SIZE, -GROUND_SHADOW_SIZE, 1);
    blurPass(coverage, feedback, 0, 1, GROUND_SHADOW_SIZE);
    blurPass(coverage, feedback, GROUND_SHADOW_SIZE - 1, -1, GROUND_SHADOW_SIZE);
  }
  writeAlphas(coverage, (0.5 * MARGIN * size * f32(GROUND_SHADOW_SIZE)) / side);
  release(scratch);
}

/** Turns culling off: a shell that is open below shows only back faces to the ground, but still casts a shadow. */
function drawBothSides(view: View): DepthMap {
  const culled = values<bool>(materialCount);
  for (let i = 0; i < materialCount; i++) {
    culled[i] = materials[i].cullsBackFaces;
    materials[i].cullsBackFaces = false;
  }
  const map = drawDepthMap(view, 0, true);
  for (let i = 0; i < materialCount; i++) materials[i].cullsBackFaces = culled[i];
  return map;
}

function coverageByHeight(map: DepthMap, size: f32): Vectors {
  const coverage = values<v128>(TEXELS);
  const opacity: f32 = hasOnlyLinesAndPoints() ? TRANSPARENT_OPACITY : 1;
  const invHeights = div(ONE, times(HEIGHTS, size));
  for (let i = 0; i < TEXELS; i++) {
    let shadow = times(coverageAt(map.opaque[i], invHeights), opacity);
    if (map.transparent.exists)
      shadow = max(shadow, times(coverageAt(map.transparent[i], invHeights), TRANSPARENT_OPACITY));
    coverage[i] = add(shadow, splat(DENORMAL_GUARD));
  }
  return coverage;
}

/** @inline */
function coverageAt(depth: f32, invHeights: v128): v128 {
  return saturate(sub(ONE, times(invHeights, depth - CAMERA_OFFSET)));
}

/** The feedback p for which four passes have a standard deviation of `sigma`. Each adds a variance of p / (1 − p)². */
function feedbackFor(sigma: v128): v128 {
  const halfVariance = times(mul(sigma, sigma), 0.5);
  return div(sub(add(halfVariance, ONE), sqrt(add(times(halfVariance, 2), ONE))), halfVariance);
}

/** A first-order recursive (IIR) blur in the direction of `step`. Its cost does not depend on its width. */
function blurPass(coverage: Vectors, feedback: v128, first: i32, step: i32, lineStep: i32): void {
  for (let i = 1; i < GROUND_SHADOW_SIZE; i++) {
    for (let line = 0, at = first + i * step; line < GROUND_SHADOW_SIZE; line++, at += lineStep)
      coverage[at] = mix(coverage[at], coverage[at - step], feedback);
  }
}

/** Sums the lanes, and fades the outer `rim` texels to nothing. */
function writeAlphas(coverage: Vectors, rim: f32): void {
  for (let row = 0; row < GROUND_SHADOW_SIZE; row++) {
    for (let column = 0; column < GROUND_SHADOW_SIZE; column++) {
      const at = row * GROUND_SHADOW_SIZE + column;
      const inset = min(min(row, GROUND_SHADOW_SIZE - 1 - row), min(column, GROUND_SHADOW_SIZE - 1 - column));
      const shadow = reduceAdd(mul(coverage[at], WEIGHTS));
      // The darkest part is hidden under the model, so the curve favours the fringe.
      groundShadow.alphas[at] = PEAK_ALPHA * shadow * (1.6 - 0.6 * shadow) * (f32(inset) < rim ? f32(inset) / rim : 1);
    }
  }
}
