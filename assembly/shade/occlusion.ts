// Reads ambient occlusion from the low-resolution map that `occlusion/ambient.ts` fills, by bilateral upsampling:
// bilinear weights, reduced for texels whose depth differs from the fragment's.
import { absent, Floats } from "../math/arrays";
import { intW, intX, intY, intZ, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { add, div, floor, madd, max, min, mul, ONE, splat, sub, times, toInt, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { View } from "../scene/view";

/** A texel whose depth is off by this many texel widths gets a quarter of its weight. */
const DEPTH_TOLERANCE: f32 = 2.5;
/** The weight of an extra, unoccluded sample. It dominates where no texel is at the fragment's depth. */
const UNOCCLUDED_WEIGHT: f32 = 2e-4;
/** Added to each bilinear weight, so that a texel at the right depth always counts. */
const MIN_BILINEAR_WEIGHT: f32 = 0.01;

@unmanaged
class OcclusionMap {
  /** The camera, on the map's own grid. */
  view: View;
  /**
   * Interleaved, so that one load gives two texels. Absent when occlusion is off.
   *
   *   | depth 0 | occlusion 0 | depth 1 | occlusion 1 | ...
   */
  texels: Floats;
  stride: i32;
  /** texel = pixel · scale + offset, with texel centres at whole numbers. */
  scale: f32;
  offsetX: f32;
  offsetY: f32;
}

export const occlusionMap = changetype<OcclusionMap>(memory.data(offsetof<OcclusionMap>(), 16));

export function clearOcclusion(): void {
  occlusionMap.texels = absent<f32>();
}

/** @inline */
export function hasOcclusion(): bool {
  return occlusionMap.texels.exists;
}

/** The width of one of a view's pixels, at four depths. @inline */
export function pixelWidthAt(view: View, depth: v128): v128 {
  return view.orthographic ? splat(view.pixelSize) : times(depth, view.pixelSize);
}

/** The fraction of indirect light that reaches four visible points P, which are at (x, y) in pixels. */
export function occlusionAt(x: v128, y: v128, P: Vec3): v128 {
  const map = occlusionMap;
  const view = map.view;
  const u = clampToMap(madd(x, splat(map.scale), splat(map.offsetX)), view.grid.width - 1);
  const v = clampToMap(madd(y, splat(map.scale), splat(map.offsetY)), view.grid.height - 1);
  const column = floor(u);
  const row = floor(v);
  const index = toInt(times(madd(row, splat(f32(map.stride)), column), 2));

  const depth = view.depthOf(P);
  const invTolerance = div(splat(1 / DEPTH_TOLERANCE), pixelWidthAt(view, depth));

  const du = sub(u, column);
  let rowWeight = sub(ONE, sub(v, row));
  let texels = map.texels;
  let sum = ZERO;
  let weightSum = splat(UNOCCLUDED_WEIGHT);
  for (let line = 0; line < 2; line++) {
    const a = texels.load4(intX(index));
    const b = texels.load4(intY(index));
    const c = texels.load4(intZ(index));
    const d = texels.load4(intW(index));
    const left = bilateralWeight(mul(rowWeight, sub(ONE, du)), mul(sub(xsOf(a, b, c, d), depth), invTolerance));
    const right = bilateralWeight(mul(rowWeight, du), mul(sub(zsOf(a, b, c, d), depth), invTolerance));
    sum = madd(left, ysOf(a, b, c, d), madd(right, wsOf(a, b, c, d), sum));
    weightSum = add(weightSum, add(left, right));
    rowWeight = sub(ONE, rowWeight);
    texels = texels.from(2 * map.stride);
  }
  return sub(ONE, div(sum, weightSum));
}

/** Also turns NaN into 0. @inline */
function clampToMap(coordinate: v128, last: i32): v128 {
  return min(splat(f32(last)), max(ZERO, coordinate));
}

/** The falloff is capped to avoid denormal weights, which are slow. @inline */
function bilateralWeight(bilinearWeight: v128, depthError: v128): v128 {
  const falloff = min(splat(1e6), madd(depthError, depthError, ONE));
  return div(add(bilinearWeight, splat(MIN_BILINEAR_WEIGHT)), mul(falloff, falloff));
}
