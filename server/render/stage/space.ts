/** The core works in single precision, so the scene is moved and scaled to where that is most exact. */
import { RequestError } from "../../scene/errors.js";
import { multiply, scaling, transformPoint, translation } from "../../scene/matrix.js";
import type { Matrix, Vec3 } from "../../scene/model.js";
import { add, length, subtract, times } from "../../scene/vector.js";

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

export function growToHold(box: Box, other: Box, matrix: Matrix): void {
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

export class Space {
  /** A power of two, so scaling rounds nothing. */
  readonly scale: number;
  readonly matrix: Matrix;
  /** Holds the whole scene, in the core's coordinates. */
  readonly bounds: Box;

  /** Precision is best at the origin. That goes to the scene's point nearest the eye, or else to its middle. */
  constructor({ min, max }: Box, eye?: Vec3) {
    const size = length(subtract(max, min));
    this.scale = 2 ** -Math.ceil(Math.log2(size === 0 ? 1 : size));
    if (!(this.scale > 0 && this.scale < Infinity)) {
      throw new RequestError(
        "invalid_request",
        `The transforms give the scene a size of ${size}, which is out of range.`,
      );
    }
    const origin = eye?.map((x, axis) => Math.min(Math.max(x, min[axis]), max[axis])) as Vec3 | undefined;
    const shift = times(origin ?? add(times(min, 0.5), times(max, 0.5)), -1);
    this.matrix = multiply(scaling([this.scale, this.scale, this.scale]), translation(shift));
    this.bounds = { min: this.point(min), max: this.point(max) };
  }

  point(point: Vec3): Vec3 {
    return transformPoint(this.matrix, point);
  }
}
