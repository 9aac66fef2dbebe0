// The ground shadow, from a depth map of the model as seen from below. The soft shadow has coarser texels, in which
// each lane holds the coverage up to one height and has its own blur, so it is softer where the model is higher. The
// contact shadow, at the map's full resolution, is a dark seam where the model touches the ground.

import { GROUND_SHADOW_SIZE, groundShadow } from "../film/ground-shadow";
import { mark, release } from "../math/arena";
import { Floats, Vectors, values, zeros } from "../math/arrays";
import { reduceAdd, wOf } from "../math/lanes";
import { minInt } from "../math/scalar";
import {
  add,
  anyTrue,
  div,
  lt,
  madd,
  max,
  min,
  mix,
  mul,
  ONE,
  saturate,
  splat,
  sqrt,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { createGrid } from "../scene/grid";
import { materialCount, materials } from "../scene/material";
import { createView, View } from "../scene/view";
import { DepthMap, drawDepthMap, hasOnlyLinesAndPoints } from "./depth-map";

// One value for each lane. Lengths are fractions of the model's size.
const HEIGHTS = f32x4(0.04, 0.12, 0.35, 2.5);
const SIGMAS = f32x4(0.018, 0.03, 0.055, 0.1);
const WEIGHTS = f32x4(0.32, 0.26, 0.21, 0.21);
/** The alpha of each shadow under a model that lies flat on the ground. */
const SOFT_ALPHA: f32 = 0.48;
const CONTACT_ALPHA: f32 = 0.5;
/** What is higher than this casts no contact shadow. */
const CONTACT_HEIGHT: f32 = 0.025;
/** The margin about the model's footprint, in which the blur fades out. */
const MARGIN: f32 = 0.3;
/** How much of a shadow is cast by a masked or blended surface, or by lines and points. */
const TRANSPARENT_OPACITY: f32 = 0.4;
/** Keeps the blur's tails from becoming denormal floats, which are slow. */
const DENORMAL_GUARD: f32 = 1e-9;
/** How far under the ground the camera stands. */
const CAMERA_OFFSET: f32 = 0.01;
/** A texel of the soft shadow is a square of this many of the map's on a side. */
const BLOCK = 3;
const SOFT_SIZE = GROUND_SHADOW_SIZE / BLOCK;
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
  const map = drawBothSides(view);
  toHeights(map, map.opaque);
  if (map.transparent.exists) toHeights(map, map.transparent);
  const coverage = coverageByHeight(map, size);
  const texelsPerSize = (size * f32(SOFT_SIZE)) / side;
  const feedback = feedbackFor(times(SIGMAS, texelsPerSize));
  for (let pass = 0; pass < 2; pass++) {
    blurPass(coverage, feedback, 0, SOFT_SIZE, 1);
    blurPass(coverage, feedback, (SOFT_SIZE - 1) * SOFT_SIZE, -SOFT_SIZE, 1);
    blurPass(coverage, feedback, 0, 1, SOFT_SIZE);
    blurPass(coverage, feedback, SOFT_SIZE - 1, -1, SOFT_SIZE);
  }
  upsample(softAlphas(coverage, 0.5 * MARGIN * texelsPerSize), groundShadow.alphas);
  addContactShadow(map, CONTACT_HEIGHT * size, groundShadow.alphas);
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

function toHeights(map: DepthMap, plane: Floats): void {
  const ground = splat(f32(map.view.invW(CAMERA_OFFSET)));
  for (let at = 0; at < TEXELS; at += 4) plane.store4(at, sub(ground, plane.load4(at)));
}

/** The mean coverage of each block of the map's texels. */
function coverageByHeight(map: DepthMap, size: f32): Vectors {
  const coverage = values<v128>(SOFT_SIZE * SOFT_SIZE);
  const invHeights = div(ONE, times(HEIGHTS, size));
  const opacity = opacityOfOpaque();
  for (let row = 0; row < SOFT_SIZE; row++) {
    for (let column = 0; column < SOFT_SIZE; column++) {
      const at = BLOCK * (row * map.stride + column);
      let shadow = times(blockCoverage(map.opaque.from(at), invHeights), opacity);
      if (map.transparent.exists)
        shadow = max(shadow, times(blockCoverage(map.transparent.from(at), invHeights), TRANSPARENT_OPACITY));
      coverage[row * SOFT_SIZE + column] = add(shadow, splat(DENORMAL_GUARD));
    }
  }
  return coverage;
}

function opacityOfOpaque(): f32 {
  return hasOnlyLinesAndPoints() ? TRANSPARENT_OPACITY : 1;
}

/** @inline */
function blockCoverage(heights: Floats, invHeights: v128): v128 {
  const lowest = min(min(heights.load4(0), heights.load4(GROUND_SHADOW_SIZE)), heights.load4(2 * GROUND_SHADOW_SIZE));
  // Most of the map is margin.
  if (!anyTrue(lt(times(lowest, wOf(invHeights)), ONE))) return ZERO;
  let sum = ZERO;
  for (let row = 0; row < BLOCK; row++) {
    for (let column = 0; column < BLOCK; column++)
      sum = add(sum, coverageAt(splat(heights[row * GROUND_SHADOW_SIZE + column]), invHeights));
  }
  return times(sum, 1 / f32(BLOCK * BLOCK));
}

/** @inline */
function coverageAt(height: v128, invHeights: v128): v128 {
  return saturate(sub(ONE, mul(invHeights, height)));
}

/** The feedback p for which four passes have a standard deviation of `sigma`. Each adds a variance of p / (1 − p)². */
function feedbackFor(sigma: v128): v128 {
  const halfVariance = times(mul(sigma, sigma), 0.5);
  return div(sub(add(halfVariance, ONE), sqrt(add(times(halfVariance, 2), ONE))), halfVariance);
}

/** A first-order recursive (IIR) blur in the direction of `step`. Its cost does not depend on its width. */
function blurPass(coverage: Vectors, feedback: v128, first: i32, step: i32, lineStep: i32): void {
  for (let i = 1; i < SOFT_SIZE; i++) {
    for (let line = 0, at = first + i * step; line < SOFT_SIZE; line++, at += lineStep)
      coverage[at] = mix(coverage[at], coverage[at - step], feedback);
  }
}

/** Sums the lanes, and fades the outer `rim` texels to nothing. */
function softAlphas(coverage: Vectors, rim: f32): Floats {
  const alphas = values<f32>(SOFT_SIZE * SOFT_SIZE);
  for (let row = 0; row < SOFT_SIZE; row++) {
    for (let column = 0; column < SOFT_SIZE; column++) {
      const at = row * SOFT_SIZE + column;
      const inset = minInt(minInt(row, SOFT_SIZE - 1 - row), minInt(column, SOFT_SIZE - 1 - column));
      const shadow = reduceAdd(mul(coverage[at], WEIGHTS));
      // The darkest part is hidden under the model, so the curve favours the fringe.
      alphas[at] = SOFT_ALPHA * shadow * (1.6 - 0.6 * shadow) * (f32(inset) < rim ? f32(inset) / rim : 1);
    }
  }
  return alphas;
}

/** Enlarges the soft shadow bilinearly. Its outermost texels are 0, so `to` is left as it is beyond their centres. */
function upsample(soft: Floats, to: Floats): void {
  const wide = zeros<f32>(SOFT_SIZE * GROUND_SHADOW_SIZE);
  for (let row = 0; row < SOFT_SIZE; row++) {
    for (let column = 0; column < SOFT_SIZE - 1; column++) {
      const left = soft[row * SOFT_SIZE + column];
      const change = (soft[row * SOFT_SIZE + column + 1] - left) / f32(BLOCK);
      const at = row * GROUND_SHADOW_SIZE + BLOCK * column + (BLOCK >> 1);
      for (let i = 0; i < BLOCK; i++) wide[at + i] = left + f32(i) * change;
    }
  }
  for (let row = 0; row < BLOCK * (SOFT_SIZE - 1); row++) {
    const above = wide.from((row / BLOCK) * GROUND_SHADOW_SIZE);
    const out = to.from((row + (BLOCK >> 1)) * GROUND_SHADOW_SIZE);
    const t = splat(f32(row % BLOCK) / f32(BLOCK));
    for (let i = 0; i < GROUND_SHADOW_SIZE; i += 4)
      out.store4(i, mix(above.load4(i), above.load4(i + GROUND_SHADOW_SIZE), t));
  }
}

/** Darkens `alphas` where the model is within `height` of the ground. It overwrites the map's heights. */
function addContactShadow(map: DepthMap, height: f32, alphas: Floats): void {
  const contact = map.opaque;
  const invHeight = splat(1 / height);
  const opacity = opacityOfOpaque();
  for (let at = 0; at < TEXELS; at += 4) {
    let covered = times(coverageAt(contact.load4(at), invHeight), opacity);
    if (map.transparent.exists)
      covered = max(covered, times(coverageAt(map.transparent.load4(at), invHeight), TRANSPARENT_OPACITY));
    contact.store4(at, covered);
  }
  // The margin is empty, so the blur may skip its first and last rows, and run on from one row into the next.
  const halfBlurred = zeros<f32>(TEXELS);
  const first = 3 * GROUND_SHADOW_SIZE;
  for (let at = first; at < TEXELS - first; at += 4) halfBlurred.store4(at, gaussian(contact, at, 1));
  for (let at = first; at < TEXELS - first; at += 4) {
    // As in the soft shadow, the curve favours the fringe.
    const open = sub(ONE, gaussian(halfBlurred, at, GROUND_SHADOW_SIZE));
    const alpha = times(sub(ONE, mul(open, mul(open, open))), CONTACT_ALPHA);
    alphas.store4(at, mix(alphas.load4(at), ONE, alpha));
  }
}

/** The binomial kernel 1, 6, 15, 20, 15, 6, 1. @inline */
function gaussian(plane: Floats, at: i32, step: i32): v128 {
  const near = times(add(plane.load4(at - step), plane.load4(at + step)), 15);
  const middle = times(add(plane.load4(at - 2 * step), plane.load4(at + 2 * step)), 6);
  const far = add(plane.load4(at - 3 * step), plane.load4(at + 3 * step));
  return times(add(madd(plane.load4(at), splat(20), near), add(middle, far)), 1.0 / 64);
}
