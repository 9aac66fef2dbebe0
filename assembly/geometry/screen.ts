// Measures of a triangle between three screen vertices.
import { intX, intY, zOf } from "../math/lanes";
import { LinearForm } from "../scene/view";

/** Twice its area: negative for a front face, since y runs down. @inline */
export function doubleArea(a: v128, b: v128, c: v128): i64 {
  return i64(intX(b) - intX(a)) * i64(intY(c) - intY(a)) - i64(intY(b) - intY(a)) * i64(intX(c) - intX(a));
}

/** Sets `plane` to its invW, as a function of (x, y, 0). @inline */
export function fitInvW(plane: LinearForm, a: v128, b: v128, c: v128): void {
  const perArea = 1 / f64(doubleArea(a, b, c));
  const z1 = f64(zOf(b)) - zOf(a);
  const z2 = f64(zOf(c)) - zOf(a);
  const perX = (z1 * (intY(c) - intY(a)) - z2 * (intY(b) - intY(a))) * perArea;
  const perY = (z2 * (intX(b) - intX(a)) - z1 * (intX(c) - intX(a))) * perArea;
  plane.set(perX, perY, 0, f64(zOf(a)) - perX * intX(a) - perY * intY(a));
}
