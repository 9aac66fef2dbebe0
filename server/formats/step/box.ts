import type { Vec3 } from "../../scene/model.js";
import { length, subtract } from "../../scene/vector.js";

export class Box {
  readonly min: Vec3 = [Infinity, Infinity, Infinity];
  readonly max: Vec3 = [-Infinity, -Infinity, -Infinity];

  /** Its diagonal. */
  get size(): number {
    return this.min[0] <= this.max[0] ? length(subtract(this.max, this.min)) : 0;
  }

  add(point: Vec3): void {
    for (const [axis, value] of point.entries()) {
      this.min[axis] = Math.min(this.min[axis], value);
      this.max[axis] = Math.max(this.max[axis], value);
    }
  }
}
