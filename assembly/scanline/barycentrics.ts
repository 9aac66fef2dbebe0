// A triangle's barycentric coordinates divided by W, which are linear on the screen (Olano and Greer, "Triangle Scan
// Conversion using 2D Homogeneous Coordinates", 1997).
//
// They are the rows of the inverse of the 3 × 3 matrix of the corners' (X, Y, W). No vertex is divided by its W, so
// they hold for a triangle that crosses the near plane. They also hold outside it, over the rest of its polygon.

import { create } from "../math/arena";
import { Values, Vectors, values } from "../math/arrays";
import { dot3, splat } from "../math/simd";
import { SUBPIXEL_BITS } from "../scene/grid";
import { LinearForm, View } from "../scene/view";
import { world } from "../scene/world";

// Scratch space for `set`: the corners' homogeneous coordinates.
const X = changetype<Values<f64>>(memory.data(3 * 8, 8));
const Y = changetype<Values<f64>>(memory.data(3 * 8, 8));
const W = changetype<Values<f64>>(memory.data(3 * 8, 8));

@unmanaged
export class Barycentrics {
  /** Corner i's coordinate over W is perX[i] · x + perY[i] · y + atOrigin[i], in sub-pixels from the top left. */
  perX: Values<f64>;
  perY: Values<f64>;
  atOrigin: Values<f64>;
  /** Each corner's distance past the near plane. */
  T: Values<f64>;

  /** Sets up for a triangle. Returns the determinant: negative for a front face, and zero for one seen edge-on. */
  set(view: View, triangle: i32): f64 {
    for (let i = 0; i < 3; i++) {
      const vertex = world.vertex(triangle, i);
      const x = f64(world.positions.x(vertex));
      const y = f64(world.positions.y(vertex));
      const z = f64(world.positions.z(vertex));
      W[i] = view.W.at(x, y, z);
      this.T[i] = view.T.at(x, y, z);
      X[i] = view.X.at(x, y, z) + W[i] * f64(view.grid.width << (SUBPIXEL_BITS - 1));
      Y[i] = view.Y.at(x, y, z) + W[i] * f64(view.grid.height << (SUBPIXEL_BITS - 1));
    }
    const determinant =
      X[0] * (Y[1] * W[2] - W[1] * Y[2]) + Y[0] * (W[1] * X[2] - X[1] * W[2]) + W[0] * (X[1] * Y[2] - Y[1] * X[2]);
    for (let i = 0, j = 1, k = 2; i < 3; i++, j = k, k = i - 1) {
      this.perX[i] = (Y[j] * W[k] - W[j] * Y[k]) / determinant;
      this.perY[i] = (W[j] * X[k] - X[j] * W[k]) / determinant;
      this.atOrigin[i] = (X[j] * Y[k] - Y[j] * X[k]) / determinant;
    }
    return determinant;
  }

  /** Writes the triangle's invW, as a function of (x, y, 0), to `plane`. */
  getInvWPlane(view: View, plane: LinearForm): void {
    plane.set(0, 0, 0, 0);
    for (let i = 0; i < 3; i++) {
      const numerator = view.orthographic ? view.invW(this.T[i]) : 1;
      plane.set(
        plane.a + this.perX[i] * numerator,
        plane.b + this.perY[i] * numerator,
        0,
        plane.d + this.atOrigin[i] * numerator,
      );
    }
  }

  /** An attribute over W, from its three corner values: at (x, y) if `w` is 1, or its change over (x, y) if `w` is 0. */
  interpolate(corners: Vectors, x: f64, y: f64, w: f64): v128 {
    return dot3(corners[0], corners[1], corners[2], this.at(0, x, y, w), this.at(1, x, y, w), this.at(2, x, y, w));
  }

  @inline private at(corner: i32, x: f64, y: f64, w: f64): v128 {
    return splat(f32(this.perX[corner] * x + this.perY[corner] * y + this.atOrigin[corner] * w));
  }
}

export function createBarycentrics(): Barycentrics {
  const barycentrics = create<Barycentrics>();
  barycentrics.perX = values<f64>(3);
  barycentrics.perY = values<f64>(3);
  barycentrics.atOrigin = values<f64>(3);
  barycentrics.T = values<f64>(3);
  return barycentrics;
}
