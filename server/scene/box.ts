/** Axis-aligned bounding boxes. */
import type { Matrix, Vec3 } from "./model.js";

export interface Box {
  min: Vec3;
  max: Vec3;
}

export function cornersOf({ min, max }: Box): Vec3[] {
  return Array.from({ length: 8 }, (_, i) => [(i & 1 ? max : min)[0], (i & 2 ? max : min)[1], (i & 4 ? max : min)[2]]);
}

export function emptyBox(): Box {
  return { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
}

/** Grows `box` to hold `other` transformed by `matrix`. Arvo, "Transforming Axis-Aligned Bounding Boxes" (1990). */
export function expandByBox(box: Box, other: Box, matrix: Matrix): void {
  for (let axis = 0; axis < 3; axis++) {
    let low = 0;
    let high = 0;
    for (let k = 0; k < 3; k++) {
      const a = matrix[4 * k + axis] * other.min[k];
      const b = matrix[4 * k + axis] * other.max[k];
      low += Math.min(a, b);
      high += Math.max(a, b);
    }
    box.min[axis] = Math.min(box.min[axis], low + matrix[12 + axis]);
    box.max[axis] = Math.max(box.max[axis], high + matrix[12 + axis]);
  }
}
