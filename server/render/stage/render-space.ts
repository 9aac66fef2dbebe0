/**
 * Render space is the core's coordinate system. The core works in single precision, so the scene is moved to the
 * origin and scaled to at most one unit across.
 */

import { type Box, expandByBox } from "../../scene/box.js";
import { RequestError } from "../../scene/errors.js";
import { multiply, scaling, transformPoint, translation } from "../../scene/matrix.js";
import type { Matrix, Vec3 } from "../../scene/model.js";
import { add, length, subtract, times } from "../../scene/vector.js";

export class RenderSpace {
  /** A power of two, so scaling rounds nothing. */
  readonly scale: number;
  /** From world space to render space. */
  readonly matrix: Matrix;
  /** Holds the whole scene, in render space, but for splats that are not their capture's subject. */
  readonly bounds: Box;
  /** Holds those too. */
  readonly outerBounds: Box;

  /** Precision is best at the origin. It is put at the box's nearest point to the eye, or else at its centre. */
  constructor({ min, max }: Box, eye?: Vec3, splats?: Box) {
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
    this.outerBounds = { min: this.point(min), max: this.point(max) };
    if (splats) expandByBox(this.outerBounds, splats, this.matrix);
  }

  point(point: Vec3): Vec3 {
    return transformPoint(this.matrix, point);
  }
}
