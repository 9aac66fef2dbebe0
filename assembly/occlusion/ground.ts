// The ground shadow, from the heights of the model as seen from below. Each lane of a texel holds the model up to one
// height and is blurred by its own amount, so the shadow is tight where the model touches and wide where it is high.
import { GROUND_SHADOW_SIZE, groundShadow } from "../film/ground-shadow";
import { mark, release } from "../math/arena";
import { Vectors, values, zeros } from "../math/arrays";
import { reduceAdd } from "../math/lanes";
import { add, div, max, mix, mul, ONE, saturate, splat, sqrt, sub, times } from "../math/simd";
import { createGrid } from "../scene/grid";
import { materialCount, materials } from "../scene/material";
import { createView, View } from "../scene/view";
import { DepthMap, drawDepthMap, hasOnlyLinesAndPoints } from "./depth-map";

// For each lane. Lengths are shares of the model's size.
const HEIGHTS = f32x4(0.025, 0.1, 0.35, 2.5);
const SPREADS = f32x4(0.01, 0.025, 0.055, 0.1);
const SHARES = f32x4(0.26, 0.26, 0.24, 0.24);
/** Under a model that lies flat on the ground. */
const PEAK_ALPHA: f32 = 0.44;
/** The room round the model's footprint, for the blur to die away in. */
const MARGIN: f32 = 0.3;
/** How much of a shadow is cast by a masked or blended surface, or by lines and points. */
const SHEER_SHARE: f32 = 0.4;
/** Keeps the blur's tails among the normal floats, which are fast. */
const TRACE: f32 = 1e-9;
/** How far under the ground the camera stands. */
const STANDOFF: f32 = 0.01;
const TEXELS = GROUND_SHADOW_SIZE * GROUND_SHADOW_SIZE;

/** The model's box has the middle of its floor at (x, y, z), and the longer side of that floor is `footprint`. */
export function mapGroundShadow(x: f32, y: f32, z: f32, footprint: f32, height: f32): void {
  const size = Mathf.max(footprint, 0.6 * height);
  const side = footprint + 2 * MARGIN * size;
  groundShadow.place(x, y, z, side, zeros<f32>(TEXELS));

  const scratch = mark();
  const grid = createGrid(GROUND_SHADOW_SIZE, GROUND_SHADOW_SIZE, 1);
  const view = createView(grid, true, side / 2, 0, height + 2 * STANDOFF, x, y - STANDOFF, z, 1, 0, 0, 0, 0, 1);
  const cover = coverByHeight(drawBothSides(view), size);
  const pull = pullFor(times(SPREADS, (size * f32(GROUND_SHADOW_SIZE)) / side));
  for (let pass = 0; pass < 2; pass++) {
    smear(cover, pull, 0, GROUND_SHADOW_SIZE, 1);
    smear(cover, pull, TEXELS - GROUND_SHADOW_SIZE, -GROUND_SHADOW_SIZE, 1);
    smear(cover, pull, 0, 1, GROUND_SHADOW_SIZE);
    smear(cover, pull, GROUND_SHADOW_SIZE - 1, -1, GROUND_SHADOW_SIZE);
  }
  publish(cover, (0.5 * MARGIN * size * f32(GROUND_SHADOW_SIZE)) / side);
  release(scratch);
}

/** A shell that is open below shows the ground only its back faces, and still casts a shadow. */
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

function coverByHeight(map: DepthMap, size: f32): Vectors {
  const cover = values<v128>(TEXELS);
  const solidity: f32 = hasOnlyLinesAndPoints() ? SHEER_SHARE : 1;
  const perHeight = div(ONE, times(HEIGHTS, size));
  for (let i = 0; i < TEXELS; i++) {
    let share = times(coverAt(map.opaque[i], perHeight), solidity);
    if (map.transparent.exists) share = max(share, times(coverAt(map.transparent[i], perHeight), SHEER_SHARE));
    cover[i] = add(share, splat(TRACE));
  }
  return cover;
}

/** @inline */
function coverAt(depth: f32, perHeight: v128): v128 {
  return saturate(sub(ONE, times(perHeight, depth - STANDOFF)));
}

/** What `smear` needs for four passes to have a standard deviation of `spread`: each adds p / (1 − p)² of variance. */
function pullFor(spread: v128): v128 {
  const twice = times(mul(spread, spread), 0.5);
  return div(sub(add(twice, ONE), sqrt(add(times(twice, 2), ONE))), twice);
}

/** An exponential blur in the direction of `step`, whose cost does not depend on its width. */
function smear(cover: Vectors, pull: v128, first: i32, step: i32, across: i32): void {
  for (let i = 1; i < GROUND_SHADOW_SIZE; i++) {
    for (let line = 0, at = first + i * step; line < GROUND_SHADOW_SIZE; line++, at += across)
      cover[at] = mix(cover[at], cover[at - step], pull);
  }
}

/** Sums the lanes, and fades the outer `rim` texels to nothing. */
function publish(cover: Vectors, rim: f32): void {
  for (let row = 0; row < GROUND_SHADOW_SIZE; row++) {
    for (let column = 0; column < GROUND_SHADOW_SIZE; column++) {
      const at = row * GROUND_SHADOW_SIZE + column;
      const inset = min(min(row, GROUND_SHADOW_SIZE - 1 - row), min(column, GROUND_SHADOW_SIZE - 1 - column));
      const share = reduceAdd(mul(cover[at], SHARES));
      // The darkest part is hidden under the model, so the curve favours the fringe.
      groundShadow.alphas[at] = PEAK_ALPHA * share * (1.6 - 0.6 * share) * (f32(inset) < rim ? f32(inset) / rim : 1);
    }
  }
}
