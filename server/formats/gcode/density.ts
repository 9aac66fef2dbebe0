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
    const finest = Math.max(0.75 * pixel, 0.45 * measures.width);
    const maxCells = Math.min(MAX_CELLS, (CELLS_A_POINT * end) / STRIDE);
    // A cell is a whole number of layers high. Otherwise the two beat, and the normals ripple.
    const layers = Math.ceil(new Grid(measures, finest, maxCells, BORDER).cell / measures.height);
    this.grid = new Grid(measures, layers * measures.height, maxCells, BORDER);
    this.cell = this.grid.cell;
    claimMemory(4 * this.grid.count);
    this.values = new Float32Array(this.grid.count);
    for (let at = 0; at < end; at += STRIDE) if (points[at + WIDTH] > 0) this.addBead(points, at);
    const [row, rows] = this.grid.size;
    for (const stride of [1, row, row * rows]) blur(this.values, stride);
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

  /** By the same B-spline. A linear one would make a thin wall's width vary with its place among the cells. */
  private splat(x: number, y: number, z: number, share: number): void {
    const { values, weights } = this;
    const [row, rows] = this.grid.size;
    const first = this.weigh(0, x) + row * (this.weigh(1, y) + rows * this.weigh(2, z));
    for (let k = 0; k < 3; k++) {
      for (let j = 0; j < 3; j++) {
        const at = first + row * (j + rows * k);
        const part = share * weights[6 + j] * weights[12 + k];
        values[at] += part * weights[0];
        values[at + 1] += part * weights[1];
        values[at + 2] += part * weights[2];
      }
    }
  }
}

/** A binomial filter along one axis, in place. Without it, the gradient beside a thin wall ripples with the cells. */
function blur(values: Float32Array, stride: number): void {
  for (let at = 0; at < values.length - stride; at++) values[at] = 0.5 * (values[at] + values[at + stride]);
  for (let at = values.length - 1; at >= stride; at--) values[at] = 0.5 * (values[at] + values[at - stride]);
}
