// A point on the screen is a disc.

import { Floats } from "../math/arrays";
import { xOf, zOf } from "../math/lanes";
import { maxInt, minInt } from "../math/scalar";
import { isplat, LANE_INDICES, lt, madd, max, mul, or, splat, sub, toFloat } from "../math/simd";
import { SUBPIXEL_BITS, SUBPIXELS } from "../scene/grid";
import { View } from "../scene/view";
import { world } from "../scene/world";

/** As a fraction of the picture's longer side. It bounds the work for points close to the eye. */
const MAX_RADIUS: f32 = 0.05;

/** In pixels, for a point whose screen vertex is `centre`. `least` is its material's radius. @inline */
export function discRadius(view: View, point: i32, centre: v128, least: f32): f32 {
  if (!world.pointRadii.exists) return least;
  const radius = (world.pointRadii[world.vertex(point, 0)] * (view.orthographic ? 1 : zOf(centre))) / view.pixelSize;
  const most = MAX_RADIUS * f32(view.grid.longerSide);
  const bounded = select<f32>(radius, most, radius < most);
  return select<f32>(bounded, least, bounded > least);
}

/** In texels. Points whose own radius is less come several to a texel, and fill a depth map with no discs. */
export const DENSE_RADIUS: f32 = 0.5;

/** As `fillDisc`, for the one texel that holds the centre. @inline */
export function fillTexel(x: i32, y: i32, invW: v128, plane: Floats, width: i32, height: i32, stride: i32): void {
  const column = x >> SUBPIXEL_BITS;
  const row = y >> SUBPIXEL_BITS;
  if (u32(column) >= u32(width) || u32(row) >= u32(height)) return;
  const at = row * stride + column;
  plane[at] = xOf(max(splat(plane[at]), invW));
}

/** Raises the texels of a disc to `invW`. The centre and the radius are in 1/256 of a texel. @inline */
export function fillDisc(
  x: i32,
  y: i32,
  radius: i32,
  invW: v128,
  plane: Floats,
  width: i32,
  height: i32,
  stride: i32,
): void {
  const half = 1 << (SUBPIXEL_BITS - 1);
  // Discs of one radius get boxes of one size, so the loops are predictable.
  const side = ((2 * radius - 1) >> SUBPIXEL_BITS) + 1;
  const left = maxInt((x - radius + half) >> SUBPIXEL_BITS, 0);
  const top = maxInt((y - radius + half) >> SUBPIXEL_BITS, 0);
  const right = minInt(left + side, width);
  const bottom = minInt(top + side, height);
  for (let column = left; column < right; column += 4) {
    const dx = madd(LANE_INDICES, splat(SUBPIXELS), toFloat(isplat((column << SUBPIXEL_BITS) + half - x)));
    const maxDySquared = sub(splat(f32(radius) * f32(radius)), mul(dx, dx));
    for (let row = top; row < bottom; row++) {
      const dy = toFloat(isplat((row << SUBPIXEL_BITS) + half - y));
      const at = row * stride + column;
      plane.store4(at, max(plane.load4(at), or(invW, lt(maxDySquared, mul(dy, dy)))));
    }
  }
}
