// A triangle's barycentrics over W, which are linear on the screen (Olano and Greer, 1997). They need no screen
// positions, so they hold for a clipped triangle, and beyond the triangle for the rest of its polygon.
import { Values } from "../math/arrays";
import { dot3, splat } from "../math/simd";
import { SUBPIXEL_BITS } from "../scene/grid";
import { LinearForm, View } from "../scene/view";
import { world } from "../scene/world";

const X = changetype<Values<f64>>(memory.data(3 * 8, 8));
const Y = changetype<Values<f64>>(memory.data(3 * 8, 8));
const W = changetype<Values<f64>>(memory.data(3 * 8, 8));
const T = changetype<Values<f64>>(memory.data(3 * 8, 8));
// Each corner's weight is perX · x + perY · y + atOrigin, in sub-pixels from the top left.
const perX = changetype<Values<f64>>(memory.data(3 * 8, 8));
const perY = changetype<Values<f64>>(memory.data(3 * 8, 8));
const atOrigin = changetype<Values<f64>>(memory.data(3 * 8, 8));

/** Makes this the triangle that the other functions speak of. Gives a number that is negative for a front face. */
export function weighTriangle(view: View, triangle: i32): f64 {
  for (let i = 0; i < 3; i++) {
    const vertex = world.vertex(triangle, i);
    const x = f64(world.positions.x(vertex));
    const y = f64(world.positions.y(vertex));
    const z = f64(world.positions.z(vertex));
    W[i] = view.W.at(x, y, z);
    T[i] = view.T.at(x, y, z);
    X[i] = view.X.at(x, y, z) + W[i] * f64(view.grid.width << (SUBPIXEL_BITS - 1));
    Y[i] = view.Y.at(x, y, z) + W[i] * f64(view.grid.height << (SUBPIXEL_BITS - 1));
  }
  const determinant =
    X[0] * (Y[1] * W[2] - W[1] * Y[2]) + Y[0] * (W[1] * X[2] - X[1] * W[2]) + W[0] * (X[1] * Y[2] - Y[1] * X[2]);
  for (let i = 0, j = 1, k = 2; i < 3; i++, j = k, k = i - 1) {
    perX[i] = (Y[j] * W[k] - W[j] * Y[k]) / determinant;
    perY[i] = (W[j] * X[k] - X[j] * W[k]) / determinant;
    atOrigin[i] = (X[j] * Y[k] - Y[j] * X[k]) / determinant;
  }
  return determinant;
}

/** Sets nearness as a function of (x, y, 0). */
export function setNearnessPlane(view: View, plane: LinearForm): void {
  plane.set(0, 0, 0, 0);
  for (let i = 0; i < 3; i++) {
    const nearnessTimesW = view.orthographic ? view.invW(T[i]) : 1;
    plane.set(
      plane.a + perX[i] * nearnessTimesW,
      plane.b + perY[i] * nearnessTimesW,
      0,
      plane.d + atOrigin[i] * nearnessTimesW,
    );
  }
}

/** @inline */
function weight(corner: i32, x: f64, y: f64, w: f64): v128 {
  return splat(f32(perX[corner] * x + perY[corner] * y + atOrigin[corner] * w));
}

/** An attribute over W, from its corner values: at a place if `w` is 1, or its change over (x, y) if `w` is 0. */
export function weighted(a0: v128, a1: v128, a2: v128, x: f64, y: f64, w: f64): v128 {
  return dot3(a0, a1, a2, weight(0, x, y, w), weight(1, x, y, w), weight(2, x, y, w));
}
