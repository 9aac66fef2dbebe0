// Reads ambient occlusion from the low-resolution map that `occlusion/ambient.ts` fills, by bilateral upsampling:
// bilinear weights, reduced for texels whose depth differs from the fragment's. Away from edges in depth, the bilinear
// weights alone will do, and one read finds all four texels.

import { absent, Floats } from "../math/arrays";
import { intW, intX, intY, intZ, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import {
  abs,
  add,
  and,
  andNot,
  anyTrue,
  div,
  floor,
  gt,
  ieq,
  igt,
  ishl,
  ishr,
  isplat,
  madd,
  max,
  min,
  mix,
  mul,
  ONE,
  or,
  select,
  splat,
  sub,
  times,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { View } from "../scene/view";

/** A texel whose depth is off by this many texel widths gets a quarter of its weight. */
const DEPTH_TOLERANCE: f32 = 2.5;
/** The weight of an extra, unoccluded sample. It dominates where no texel is at the fragment's depth. */
const UNOCCLUDED_WEIGHT: f32 = 2e-4;
/** Added to each bilinear weight, so that a texel at the right depth always counts. */
const MIN_BILINEAR_WEIGHT: f32 = 0.01;
/** Depths within this many texel widths of a quad's first texel are on its surface. */
const SURFACE_TOLERANCE: f32 = 5;
/** Marks a quad that is not on one surface. It is the lowest bit of the last level, which hardly matters. */
const EDGE_BIT = 1 << 24;

@unmanaged
class OcclusionMap {
  /** The camera, on the map's own grid. */
  view: View;
  /**
   * Two words a texel: its depth, and its quad, which is the occlusion of 2 × 2 texels in a byte each. Absent when
   * occlusion is off.
   *
   *   │ depth: f32 │ itself │ right │ below │ below right │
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

/** The quads of four texels, from two rows of occlusion, and the largest difference in depth in each, in texel widths. @inline */
export function packQuads(upper: Floats, lower: Floats, depthRange: v128): v128 {
  const upperPair = or(toLevels(upper.load4(0)), ishl(toLevels(upper.load4(1)), 8));
  const lowerPair = or(toLevels(lower.load4(0)), ishl(toLevels(lower.load4(1)), 8));
  const quads = andNot(or(upperPair, ishl(lowerPair, 16)), isplat(EDGE_BIT));
  return or(
    quads,
    and(isplat(EDGE_BIT), and(gt(depthRange, splat(SURFACE_TOLERANCE)), igt(or(upperPair, lowerPair), ZERO))),
  );
}

/** @inline */
function toLevels(occlusion: v128): v128 {
  return toInt(times(occlusion, 255));
}

/** One of the four levels of each quad, from 0 to 255. @inline */
function levelOf(quads: v128, corner: i32): v128 {
  return toFloat(and(ishr(quads, 8 * corner), isplat(255)));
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
  const texels = map.texels;
  const first = v128.load_lane<u64>(
    texels.addressOf(intY(index)),
    v128.load_zero<u64>(texels.addressOf(intX(index))),
    1,
  );
  const second = v128.load_lane<u64>(
    texels.addressOf(intW(index)),
    v128.load_zero<u64>(texels.addressOf(intZ(index))),
    1,
  );
  const quads = v128.shuffle<f32>(first, second, 1, 3, 5, 7);
  if (!anyTrue(quads)) return ONE;

  const du = sub(u, column);
  const dv = sub(v, row);
  const depth = view.depthOf(P);
  const width = pixelWidthAt(view, depth);
  const depthError = abs(sub(v128.shuffle<f32>(first, second, 0, 2, 4, 6), depth));
  const isOnEdge = or(igt(and(quads, isplat(EDGE_BIT)), ZERO), gt(depthError, times(width, SURFACE_TOLERANCE)));
  const upper = mix(levelOf(quads, 0), levelOf(quads, 1), du);
  let level = mix(upper, mix(levelOf(quads, 2), levelOf(quads, 3), du), dv);
  // Each lane chooses for itself, so that a fragment does not depend on those that are shaded with it.
  const isBilateral = andNot(isOnEdge, ieq(quads, ZERO));
  if (anyTrue(isBilateral)) level = select(isBilateral, bilateralLevel(index, du, dv, depth, width), level);
  return sub(ONE, times(level, 1.0 / 255));
}

function bilateralLevel(index: v128, du: v128, dv: v128, depth: v128, texelWidth: v128): v128 {
  const map = occlusionMap;
  const invTolerance = div(splat(1 / DEPTH_TOLERANCE), texelWidth);
  let rowWeight = sub(ONE, dv);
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
    sum = madd(left, levelOf(ysOf(a, b, c, d), 0), madd(right, levelOf(wsOf(a, b, c, d), 0), sum));
    weightSum = add(weightSum, add(left, right));
    rowWeight = sub(ONE, rowWeight);
    texels = texels.from(2 * map.stride);
  }
  return div(sum, weightSum);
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
