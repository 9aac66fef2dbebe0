import { xOf, yOf, zOf } from "../math/lanes";
import { SUBPIXELS } from "../scene/grid";
import { LinearForm, View } from "../scene/view";

/** A line segment, and the range of t, `enter` to `exit`, that is in view: Liang–Barsky clipping. */
@unmanaged
export class Segment {
  a: v128;
  b: v128;
  enter: f64;
  exit: f64;

  @inline private at(row: LinearForm, t: f64): f64 {
    const atA = row.at(xOf(this.a), yOf(this.a), zOf(this.a));
    return atA + t * (row.at(xOf(this.b), yOf(this.b), zOf(this.b)) - atA);
  }

  /** Keeps the part where a linear function with these end values is not negative. */
  private keep(atA: f64, atB: f64): void {
    if (atA < 0 && atB < 0) this.exit = -1;
    else if (atA < 0) this.enter = max(this.enter, atA / (atA - atB));
    else if (atB < 0) this.exit = min(this.exit, atA / (atA - atB));
  }

  private keepWithin(row: LinearForm, W: LinearForm, pixels: i32, border: f64): void {
    const limit = (0.5 * f64(pixels) + border) * SUBPIXELS;
    this.keep(limit * this.at(W, 0) - this.at(row, 0), limit * this.at(W, 1) - this.at(row, 1));
    this.keep(limit * this.at(W, 0) + this.at(row, 0), limit * this.at(W, 1) + this.at(row, 1));
  }

  /** False if nothing between two points of the world is within `border` pixels of the picture. */
  clip(view: View, a: v128, b: v128, border: f64): bool {
    this.a = a;
    this.b = b;
    this.enter = 0;
    this.exit = 1;
    this.keep(this.at(view.T, 0), this.at(view.T, 1));
    this.keep(view.depthRange - this.at(view.T, 0), view.depthRange - this.at(view.T, 1));
    this.keepWithin(view.X, view.W, view.grid.width, border);
    this.keepWithin(view.Y, view.W, view.grid.height, border);
    return this.enter < this.exit;
  }

  /** x and y in pixels, and invW. */
  onScreen(view: View, t: f64): v128 {
    const T = max(this.at(view.T, t), 0);
    const toPixels = 1 / ((view.orthographic ? 1 : T + view.near) * SUBPIXELS);
    const x = this.at(view.X, t) * toPixels + 0.5 * f64(view.grid.width);
    const y = this.at(view.Y, t) * toPixels + 0.5 * f64(view.grid.height);
    return f32x4(f32(x), f32(y), f32(view.invW(T)), 0);
  }
}
