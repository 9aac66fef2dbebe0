// A point cloud's depth map: each point's disc goes straight into the map, with no bins.

import { DEPTH_BIAS } from "../frame/lines-and-points";
import { DENSE_RADIUS, discRadius, fillDisc, fillTexel } from "../geometry/discs";
import { projectVertices } from "../geometry/project";
import { Floats } from "../math/arrays";
import { intW, intX, intY, splatZ } from "../math/lanes";
import { add, splat, times } from "../math/simd";
import { SUBPIXELS } from "../scene/grid";
import { materials } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";

/** Raises each texel to the invW of the nearest point. Returns false, leaving the rest undrawn, if it meets a line. */
export function rasterizePoints(view: View, plane: Floats, stride: i32): bool {
  const projected = projectVertices(view);
  const width = view.grid.width;
  const height = view.grid.height;
  for (let i = 0; i < world.parts.length; i++) {
    const part = world.parts[i];
    const radius = materials[part.material].pixelRadius;
    // A handful of points has a wider least radius, and is never dense.
    const least: f32 = world.pointRadii.exists && radius < 1 ? 0 : radius;
    const bias = DEPTH_BIAS * radius * view.pixelSize;
    for (let point = part.firstTriangle, end = part.endTriangle; point < end; point++) {
      if (world.vertex(point, 0) !== world.vertex(point, 1)) return false;
      const centre = projected[world.vertex(point, 0)];
      if (intW(centre) !== 0) continue;
      const invW = view.orthographic ? add(splatZ(centre), splat(bias)) : times(splatZ(centre), 1 + bias);
      const own = discRadius(view, point, centre, least);
      const reach = i32(select<f32>(own, radius, own > radius) * SUBPIXELS);
      if (own < DENSE_RADIUS) fillTexel(intX(centre), intY(centre), invW, plane, width, height, stride);
      else fillDisc(intX(centre), intY(centre), reach, invW, plane, width, height, stride);
    }
  }
  return true;
}
