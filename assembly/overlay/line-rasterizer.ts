// Antialiased lines one pixel wide, after Wu ("An Efficient Antialiasing Technique", 1991).
//
// Lines are drawn into an image of their own, which the film composites once. There each pixel keeps the line that
// covers it most, so an edge that two polygons share, or a joint, is no darker than the rest.

import { Segment } from "../geometry/segment";
import { create } from "../math/arena";
import { Ints, zeros } from "../math/arrays";
import { xOf, yOf, zOf } from "../math/lanes";
import { isNull } from "../math/none";
import { mix, splat } from "../math/simd";
import { View } from "../scene/view";
import { DepthBuffer } from "./depth-buffer";

const segment = changetype<Segment>(memory.data(offsetof<Segment>(), 16));

@unmanaged
export class LineRasterizer {
  view: View;
  /** Null if nothing hides the lines. */
  depthBuffer: DepthBuffer;
  /** RGBA bytes as the picture has them, with coverage for alpha. */
  pixels: Ints;
  color: i32;

  /** Draws between two points of the world. With `needsBreak`, only where the surface breaks or bends across the line. */
  drawLine(a: v128, b: v128, needsBreak: bool = false): void {
    const view = this.view;
    if (segment.clip(view, a, b, 1))
      this.rasterize(segment.onScreen(view, segment.enter), segment.onScreen(view, segment.exit), needsBreak);
  }

  /** Steps a pixel at a time along u, the longer axis, and shares the line's width among the pixels along v. */
  private rasterize(a: v128, b: v128, needsBreak: bool): void {
    const grid = this.view.grid;
    const isSteep = abs(yOf(b) - yOf(a)) > abs(xOf(b) - xOf(a));
    const u0 = isSteep ? yOf(a) : xOf(a);
    // A point is a line too short to leave its pixel.
    const du: f32 = xOf(a) === xOf(b) && yOf(a) === yOf(b) ? 1e-6 : (isSteep ? yOf(b) : xOf(b)) - u0;
    const slope = (isSteep ? xOf(b) - xOf(a) : yOf(b) - yOf(a)) / du;
    const halfWidth: f32 = 0.5 * sqrt<f32>(1 + slope * slope);
    const lastU = min(i32(floor(max(u0, u0 + du))), (isSteep ? grid.height : grid.width) - 1);
    const lastV = (isSteep ? grid.width : grid.height) - 1;

    for (let u = max(i32(floor(min(u0, u0 + du))), 0); u <= lastU; u++) {
      const point = mix(a, b, splat(max<f32>(0, min<f32>((f32(u) + 0.5 - u0) / du, 1))));
      if (!isNull(this.depthBuffer)) {
        if (this.depthBuffer.occludes(xOf(point), yOf(point), zOf(point))) continue;
        if (needsBreak && this.depthBuffer.isSmoothAt(xOf(point), yOf(point), isSteep)) continue;
      }
      const low = (isSteep ? xOf(point) : yOf(point)) - halfWidth;
      const high = low + 2 * halfWidth;
      for (let v = max(i32(floor(low)), 0); v <= min(i32(floor(high)), lastV); v++) {
        const coverage = i32((min(high, f32(v + 1)) - max(low, f32(v))) * 255 + 0.5);
        const pixel = isSteep ? u * grid.width + v : v * grid.width + u;
        if (coverage > this.pixels[pixel] >>> 24) this.pixels[pixel] = (this.color & 0xffffff) | (coverage << 24);
      }
    }
  }
}

export function createLineRasterizer(view: View, depthBuffer: DepthBuffer): LineRasterizer {
  const rasterizer = create<LineRasterizer>();
  rasterizer.view = view;
  rasterizer.depthBuffer = depthBuffer;
  rasterizer.pixels = zeros<i32>(view.grid.width * view.grid.height + 3);
  return rasterizer;
}
