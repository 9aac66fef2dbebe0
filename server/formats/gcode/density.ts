/**
 * The print, blurred to about a pixel. Its gradient is the normal of the object that the beads make up, with no trace
 * of layers. Beads that are too small to see are shaded by it, which leaves no pattern to beat against the pixels.
 */

import { claimMemory } from "../../scene/memory.js";
import { Grid } from "./grid.js";
import { beadLength, HEIGHT, type Measures, STRIDE, type Toolpath, WIDTH, X, Y, Z } from "./toolpath.js";

const MAX_CELLS = 12_000_000;
const CELLS_A_POINT = 8192;
const BORDER = 5;

export class Density {
  readonly cell: number;
  /** At the last point sampled: the share of space that is plastic, then its gradient. */
  readonly sampled = new Float64Array(4);
  private readonly grid: Grid;
  private readonly values: Float32Array;
  private readonly weights = new Float64Array(18);

  constructor({ points, end }: Toolpath, measures: Measures, pixel: number) {
    const finest = Math.max(0.75 * pixel, 0.6 * measures.width, 1.3 * measures.height);
    this.grid = new Grid(measures, finest, Math.min(MAX_CELLS, (CELLS_A_POINT * end) / STRIDE), BORDER);
    this.cell = this.grid.cell;
    claimMemory(4 * this.grid.count);
    this.values = new Float32Array(this.grid.count);
    for (let at = 0; at < end; at += STRIDE) if (points[at + WIDTH] > 0) this.addBead(points, at);
  }

  /** Interpolates by a quadratic B-spline, whose gradient is continuous. */
  sample(x: number, y: number, z: number): void {
    const { values, weights, sampled } = this;
    const [row, rows] = this.grid.size;
    const first = this.weigh(0, x) + row * (this.weigh(1, y) + rows * this.weigh(2, z));
    let [value, dx, dy, dz] = [0, 0, 0, 0];
    for (let k = 0; k < 3; k++) {
      for (let j = 0; j < 3; j++) {
        const at = first + row * (j + rows * k);
        const along = values[at] * weights[0] + values[at + 1] * weights[1] + values[at + 2] * weights[2];
        const slope = values[at] * weights[3] + values[at + 1] * weights[4] + values[at + 2] * weights[5];
        value += along * weights[6 + j] * weights[12 + k];
        dx += slope * weights[6 + j] * weights[12 + k];
        dy += along * weights[9 + j] * weights[12 + k];
        dz += along * weights[6 + j] * weights[15 + k];
      }
    }
    sampled[0] = value;
    sampled[1] = dx;
    sampled[2] = dy;
    sampled[3] = dz;
  }

  /** Sets an axis's three weights and their derivatives, and returns the first of their cells. */
  private weigh(axis: number, coordinate: number): number {
    const place = this.placeOf(axis, coordinate);
    const nearest = (place + 0.5) | 0;
    const t = place - nearest;
    const { weights } = this;
    const at = 6 * axis;
    weights[at] = 0.5 * (0.5 - t) * (0.5 - t);
    weights[at + 1] = 0.75 - t * t;
    weights[at + 2] = 0.5 * (0.5 + t) * (0.5 + t);
    weights[at + 3] = t - 0.5;
    weights[at + 4] = -2 * t;
    weights[at + 5] = t + 0.5;
    return nearest - 1;
  }

  private placeOf(axis: number, coordinate: number): number {
    const { origin, size } = this.grid;
    return Math.min(Math.max((coordinate - origin[axis]) / this.cell, 1), size[axis] - 2);
  }

  /** A bead that is wider than a cell is laid as two strands. */
  private addBead(points: Float32Array, at: number): void {
    const length = beadLength(points, at);
    if (length === 0) return;
    const [from, width, height] = [at - STRIDE, points[at + WIDTH], points[at + HEIGHT]];
    const [x, y, z] = [points[from + X], points[from + Y], points[from + Z] - height / 2];
    const [dx, dy, dz] = [points[at + X] - x, points[at + Y] - y, points[at + Z] - points[from + Z]];
    const [steps, strands] = [Math.ceil(length / this.cell), width > 0.8 * this.cell ? 2 : 1];
    const share = (length * width * height) / (steps * strands * this.cell ** 3);
    for (let strand = 0; strand < strands; strand++) {
      const aside = (((strand + 0.5) / strands - 0.5) * width) / length;
      for (let step = 0.5; step < steps; step++) {
        const t = step / steps;
        this.splat(x + t * dx - aside * dy, y + t * dy + aside * dx, z + t * dz, share);
      }
    }
  }

  private splat(x: number, y: number, z: number, share: number): void {
    const { values } = this;
    const { size } = this.grid;
    const u = this.placeOf(0, x);
    const v = this.placeOf(1, y);
    const w = this.placeOf(2, z);
    const first = (u | 0) + size[0] * ((v | 0) + size[1] * (w | 0));
    const [fu, fv, fw] = [u - (u | 0), v - (v | 0), w - (w | 0)];
    for (let corner = 0; corner < 4; corner++) {
      const at = first + size[0] * ((corner & 1) + size[1] * (corner >> 1));
      const part = share * (corner & 1 ? fv : 1 - fv) * (corner >> 1 ? fw : 1 - fw);
      values[at] += part * (1 - fu);
      values[at + 1] += part * fu;
    }
  }
}
