// A blur that stays on one surface.
import { Floats } from "../math/arrays";
import { abs, add, anyTrue, div, lt, madd, mul, ONE, saturate, splat, sub, times } from "../math/simd";
import { pixelWidthAt } from "../shade/occlusion";
import { DepthMap, EMPTY } from "./depth-map";

/** A pair of texels counts for nothing once their middle is this many texel widths off the depth between them. */
const MAX_BEND: f32 = 3;

/** Weights of 1, 2, 2, 2, 1, which give each of four successive rows the same share. */
export function blurAlong(map: DepthMap, step: i32, from: Floats, to: Floats): void {
  const grid = map.view.grid;
  const depths = map.opaque;
  for (let row = 0; row < grid.height; row++) {
    for (let at = row * map.stride, end = at + grid.width; at < end; at += 4) {
      const depth = depths.load4(at);
      if (!anyTrue(lt(depth, splat(EMPTY)))) continue;
      const perBend = div(splat(1 / MAX_BEND), pixelWidthAt(map.view, depth));
      const near = straightness(depth, pairAt(depths, at, step), perBend);
      const far = times(straightness(depth, pairAt(depths, at, 2 * step), perBend), 0.5);
      const sum = madd(pairAt(from, at, step), near, madd(pairAt(from, at, 2 * step), far, from.load4(at)));
      to.store4(at, div(sum, madd(add(near, far), splat(2), ONE)));
    }
  }
}

/** The sum of the values to either side. @inline */
function pairAt(plane: Floats, at: i32, step: i32): v128 {
  return add(plane.load4(at - step), plane.load4(at + step));
}

/** 1 on a plane, however steep, and 0 across an edge. @inline */
function straightness(depth: v128, pair: v128, perBend: v128): v128 {
  return saturate(sub(ONE, mul(abs(sub(times(pair, 0.5), depth)), perBend)));
}
