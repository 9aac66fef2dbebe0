// Ambient occlusion, as the shader reads it: from a coarse map of the picture, which `occlusion/ambient` fills.
import { absent, Floats } from "../math/arrays";
import { intW, intX, intY, intZ, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { add, div, floor, madd, max, min, mul, ONE, splat, sub, times, toInt, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { View } from "../scene/view";

/** A texel that is this many texel widths off a point's depth counts for a quarter. */
const DEPTH_TOLERANCE: f32 = 2.5;
/** The weight of "not occluded", which wins where the map does not hold the point's surface. */
const DOUBT: f32 = 2e-4;
/** Lets a texel at the right depth count however far off the point is. */
const LEAST_SHARE: f32 = 0.01;

@unmanaged
class OcclusionMap {
  /** The camera, on the map's own grid. */
  view: View;
  /** Pairs of depth and occlusion, so that one load gives two texels. Absent when occlusion is off. */
  texels: Floats;
  stride: i32;
  /** From a place on the picture to one among the texels' centres. */
  scale: f32;
  shiftX: f32;
  shiftY: f32;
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

/** The share of ambient light that reaches four visible points, which are at (x, y) in pixels. */
export function occlusionAt(x: v128, y: v128, P: Vec3): v128 {
  const map = occlusionMap;
  const view = map.view;
  const u = within(madd(x, splat(map.scale), splat(map.shiftX)), view.grid.width - 1);
  const v = within(madd(y, splat(map.scale), splat(map.shiftY)), view.grid.height - 1);
  const column = floor(u);
  const row = floor(v);
  const at = toInt(times(madd(row, splat(f32(map.stride)), column), 2));

  const depth = view.depthOf(P);
  const perTolerance = div(splat(1 / DEPTH_TOLERANCE), pixelWidthAt(view, depth));

  const across = sub(u, column);
  let share = sub(ONE, sub(v, row));
  let texels = map.texels;
  let sum = ZERO;
  let weights = splat(DOUBT);
  for (let line = 0; line < 2; line++) {
    const a = texels.load4(intX(at));
    const b = texels.load4(intY(at));
    const c = texels.load4(intZ(at));
    const d = texels.load4(intW(at));
    const left = weigh(mul(share, sub(ONE, across)), mul(sub(xsOf(a, b, c, d), depth), perTolerance));
    const right = weigh(mul(share, across), mul(sub(zsOf(a, b, c, d), depth), perTolerance));
    sum = madd(left, ysOf(a, b, c, d), madd(right, wsOf(a, b, c, d), sum));
    weights = add(weights, add(left, right));
    share = sub(ONE, share);
    texels = texels.from(2 * map.stride);
  }
  return sub(ONE, div(sum, weights));
}

/** Also turns NaN into 0. @inline */
function within(place: v128, last: i32): v128 {
  return min(splat(f32(last)), max(ZERO, place));
}

/** The gap is capped, since a weight too small for a normal float is slow. @inline */
function weigh(share: v128, gap: v128): v128 {
  const spread = min(splat(1e6), madd(gap, gap, ONE));
  return div(add(share, splat(LEAST_SHARE)), mul(spread, spread));
}
