/** The beads of a print, as points in one array. Each point ends the bead that starts at the point before it. */

import { checkCount } from "../../parsing/problems.js";
import { type Box, emptyBox } from "../../scene/box.js";
import type { Limits } from "../../scene/limits.js";
import { claimMemory } from "../../scene/memory.js";

/** A point's fields. Z is the bead's top. A width of 0 starts a path, and ends no bead. */
export const [X, Y, Z, WIDTH, HEIGHT, FILAMENT, STRIDE] = [0, 1, 2, 3, 4, 5, 6];

export class Toolpath {
  points = new Float32Array(256 * STRIDE);
  /** In floats. */
  end = 0;

  constructor(private readonly limits: Limits) {}

  add(x: number, y: number, z: number, width: number, height: number, filament: number): void {
    if (this.end === this.points.length) this.grow();
    const { points, end } = this;
    points[end + X] = x;
    points[end + Y] = y;
    points[end + Z] = z;
    points[end + WIDTH] = width;
    points[end + HEIGHT] = height;
    points[end + FILAMENT] = filament;
    this.end += STRIDE;
  }

  private grow(): void {
    const [count, limit] = [this.end / STRIDE, this.limits.maxTriangles];
    checkCount(count + 1, limit, "points on the print's paths", "Send fewer, or raise SHADELINE_MAX_TRIANGLES.");
    const length = Math.min(2 * count, limit) * STRIDE;
    claimMemory(4 * (length - this.end));
    const larger = new Float32Array(length);
    larger.set(this.points);
    this.points = larger;
  }
}

export interface Measures {
  /** Of the centre lines, at the nozzle's height. */
  bounds: Box;
  length: number;
  /** Means by volume, so that ironing and gap fill count for little. */
  width: number;
  height: number;
}

/** The length, seen from above, of the bead that ends at `at`. */
export function beadLength(points: Float32Array, at: number): number {
  const [dx, dy] = [points[at + X] - points[at - STRIDE + X], points[at + Y] - points[at - STRIDE + Y]];
  return Math.sqrt(dx * dx + dy * dy);
}

export function measure({ points, end }: Toolpath): Measures {
  const bounds = emptyBox();
  let [length, volume, width, height] = [0, 0, 0, 0];
  for (let at = 0; at < end; at += STRIDE) {
    growBox(bounds, points, at);
    if (points[at + WIDTH] === 0) continue;
    const own = beadLength(points, at);
    const weight = own * points[at + WIDTH] * points[at + HEIGHT];
    length += own;
    volume += weight;
    width += weight * points[at + WIDTH];
    height += weight * points[at + HEIGHT];
  }
  return { bounds, length, width: width / volume, height: height / volume };
}

export function growBox({ min, max }: Box, points: Float32Array, at: number): void {
  for (let axis = 0; axis < 3; axis++) {
    const value = points[at + axis];
    if (value < min[axis]) min[axis] = value;
    if (value > max[axis]) max[axis] = value;
  }
}
