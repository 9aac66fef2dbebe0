// A point cloud's depth map: each point's disc goes straight into the map, with no bins.

import { DEPTH_BIAS } from "../frame/lines-and-points";
import { projectVertices } from "../geometry/project";
import { Floats } from "../math/arrays";
import { intW, intX, intY, splatZ } from "../math/lanes";
import { maxInt, minInt } from "../math/scalar";
import { add, isplat, LANE_INDICES, lt, madd, max, mul, or, splat, sub, times, toFloat } from "../math/simd";
import { SUBPIXEL_BITS, SUBPIXELS } from "../scene/grid";
import { materials } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";

/** Raises each texel to the invW of the nearest point. Returns false, leaving the rest undrawn, if it meets a line. */
export function rasterizePoints(view: View, plane: Floats, stride: i32): bool {
  const projected = projectVertices(view);
  for (let i = 0; i < world.parts.length; i++) {
    const part = world.parts[i];
    const radius = materials[part.material].pixelRadius;
    const bias = DEPTH_BIAS * radius * view.pixelSize;
    const reach = i32(radius * SUBPIXELS);
    for (let point = part.firstTriangle, end = part.endTriangle; point < end; point++) {
      if (world.vertex(point, 0) !== world.vertex(point, 1)) return false;
      const centre = projected[world.vertex(point, 0)];
      if (intW(centre) !== 0) continue;
      const invW = view.orthographic ? add(splatZ(centre), splat(bias)) : times(splatZ(centre), 1 + bias);
      fillDisc(view, intX(centre), intY(centre), reach, invW, plane, stride);
    }
  }
  return true;
}

/** The centre and the radius are in sub-pixels. Every disc gets a box of one size, so the loops are predictable. @inline */
function fillDisc(view: View, x: i32, y: i32, radius: i32, invW: v128, plane: Floats, stride: i32): void {
  const half = 1 << (SUBPIXEL_BITS - 1);
  const side = ((2 * radius - 1) >> SUBPIXEL_BITS) + 1;
  const left = maxInt((x - radius + half) >> SUBPIXEL_BITS, 0);
  const top = maxInt((y - radius + half) >> SUBPIXEL_BITS, 0);
  const right = minInt(left + side, view.grid.width);
  const bottom = minInt(top + side, view.grid.height);
  for (let column = left; column < right; column += 4) {
    const dx = madd(LANE_INDICES, splat(SUBPIXELS), toFloat(isplat((column << SUBPIXEL_BITS) + half - x)));
    const maxDySquared = sub(toFloat(isplat(radius * radius)), mul(dx, dx));
    for (let row = top; row < bottom; row++) {
      const dy = toFloat(isplat((row << SUBPIXEL_BITS) + half - y));
      const at = row * stride + column;
      plane.store4(at, max(plane.load4(at), or(invW, lt(maxDySquared, mul(dy, dy)))));
    }
  }
}
