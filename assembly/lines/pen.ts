// Antialiased lines one pixel wide, after Wu. They go on a sheet of their own, where the greater coverage wins, so
// that an edge two polygons share and the joints between edges come out no heavier than the rest.
import { create } from "../math/arena";
import { Ints, zeros } from "../math/arrays";
import { xOf, yOf, zOf } from "../math/lanes";
import { isNull } from "../math/pool";
import { mix, splat } from "../math/simd";
import { SUBPIXELS } from "../scene/grid";
import { Linear, View } from "../scene/view";
import { Depths } from "./depths";

/** A segment's ends, and the stretch of it that is still in view (Liang and Barsky). */
@unmanaged
class Segment {
  a: v128;
  b: v128;
  enter: f64;
  exit: f64;

  @inline at(row: Linear, t: f64): f64 {
    const atA = row.at(xOf(this.a), yOf(this.a), zOf(this.a));
    return atA + t * (row.at(xOf(this.b), yOf(this.b), zOf(this.b)) - atA);
  }

  /** Keeps the part where a linear function with these end values is not negative. */
  keep(atA: f64, atB: f64): void {
    if (atA < 0 && atB < 0) this.exit = -1;
    else if (atA < 0) this.enter = max(this.enter, atA / (atA - atB));
    else if (atB < 0) this.exit = min(this.exit, atA / (atA - atB));
  }

  keepWithin(row: Linear, W: Linear, pixels: i32): void {
    const reach = (0.5 * f64(pixels) + 1) * SUBPIXELS;
    this.keep(reach * this.at(W, 0) - this.at(row, 0), reach * this.at(W, 1) - this.at(row, 1));
    this.keep(reach * this.at(W, 0) + this.at(row, 0), reach * this.at(W, 1) + this.at(row, 1));
  }

  /** x and y in pixels, and nearness. */
  onScreen(view: View, t: f64): v128 {
    const T = max(this.at(view.T, t), 0);
    const toPixels = 1 / ((view.orthographic ? 1 : T + view.near) * SUBPIXELS);
    const x = this.at(view.X, t) * toPixels + 0.5 * f64(view.grid.width);
    const y = this.at(view.Y, t) * toPixels + 0.5 * f64(view.grid.height);
    return f32x4(f32(x), f32(y), f32(view.nearness(T)), 0);
  }
}

const segment = changetype<Segment>(memory.data(offsetof<Segment>(), 16));

@unmanaged
export class Pen {
  view: View;
  /** None, if nothing hides the lines. */
  depths: Depths;
  /** RGBA bytes as the picture has them, with coverage for alpha. */
  sheet: Ints;
  color: i32;

  /** Draws between two points of the world. */
  line(a: v128, b: v128): void {
    const view = this.view;
    segment.a = a;
    segment.b = b;
    segment.enter = 0;
    segment.exit = 1;
    segment.keep(segment.at(view.T, 0), segment.at(view.T, 1));
    segment.keep(view.range - segment.at(view.T, 0), view.range - segment.at(view.T, 1));
    segment.keepWithin(view.X, view.W, view.grid.width);
    segment.keepWithin(view.Y, view.W, view.grid.height);
    if (segment.enter < segment.exit)
      this.stroke(segment.onScreen(view, segment.enter), segment.onScreen(view, segment.exit));
  }

  /** Steps a pixel at a time along u, the longer axis, and shares the line's width among the pixels along v. */
  private stroke(a: v128, b: v128): void {
    const grid = this.view.grid;
    const isSteep = abs(yOf(b) - yOf(a)) > abs(xOf(b) - xOf(a));
    const u0 = isSteep ? yOf(a) : xOf(a);
    const du = (isSteep ? yOf(b) : xOf(b)) - u0;
    if (du === 0) return;
    const slope = (isSteep ? xOf(b) - xOf(a) : yOf(b) - yOf(a)) / du;
    const halfWidth: f32 = 0.5 * sqrt<f32>(1 + slope * slope);
    const lastU = min(i32(floor(max(u0, u0 + du))), (isSteep ? grid.height : grid.width) - 1);
    const lastV = (isSteep ? grid.width : grid.height) - 1;

    for (let u = max(i32(floor(min(u0, u0 + du))), 0); u <= lastU; u++) {
      const point = mix(a, b, splat(max<f32>(0, min<f32>((f32(u) + 0.5 - u0) / du, 1))));
      if (!isNull(this.depths) && this.depths.hides(xOf(point), yOf(point), zOf(point))) continue;
      const low = (isSteep ? xOf(point) : yOf(point)) - halfWidth;
      const high = low + 2 * halfWidth;
      for (let v = max(i32(floor(low)), 0); v <= min(i32(floor(high)), lastV); v++) {
        const coverage = i32((min(high, f32(v + 1)) - max(low, f32(v))) * 255 + 0.5);
        const pixel = isSteep ? u * grid.width + v : v * grid.width + u;
        if (coverage > this.sheet[pixel] >>> 24) this.sheet[pixel] = (this.color & 0xffffff) | (coverage << 24);
      }
    }
  }
}

export function createPen(view: View, depths: Depths): Pen {
  const pen = create<Pen>();
  pen.view = view;
  pen.depths = depths;
  pen.sheet = zeros<i32>(view.grid.width * view.grid.height + 3);
  return pen;
}
