/** Finds the beads that can be seen: those beside air that is joined to the outside. Comments play no part. */

import { claimMemory } from "../../scene/memory.js";
import { Grid } from "./grid.js";
import { beadLength, type Measures, STRIDE, type Toolpath, WIDTH, X, Y, Z } from "./toolpath.js";

const MAX_CELLS = 48_000_000;
/** Keeps the grid of a short file small. */
const CELLS_A_POINT = 4096;
/** A cell's bits. */
const [PLASTIC, OUTSIDE, NEAR_OUTSIDE, TOPMOST] = [1, 2, 4, 8];

/** What is known of each bead. A bead that is `UNCOVERED` has nothing at all above some of it. */
export const [HIDDEN, EXPOSED, UNCOVERED] = [0, 1, 2];

/** One value for each point of the toolpath. */
export function findExposure(toolpath: Toolpath, measures: Measures): Uint8Array {
  const { points, end } = toolpath;
  // With cells wider than a bead, the centre lines of a wall or a skin leave no cell empty between them.
  const finest = 1.25 * Math.max(measures.width, measures.height);
  const grid = new Grid(measures, finest, Math.min(MAX_CELLS, (CELLS_A_POINT * end) / STRIDE), 2);
  claimMemory(grid.count + end / STRIDE);
  const cells = new Uint8Array(grid.count);
  const [row, slab] = [grid.size[0], grid.size[0] * grid.size[1]];

  /** Sets the bits `mark` in the cells along a bead, and says what lies round them. */
  const walk = (at: number, mark: number): number => {
    const from = at - STRIDE;
    const [x, y, z] = [points[from + X], points[from + Y], points[from + Z]];
    const [dx, dy, dz] = [points[at + X] - x, points[at + Y] - y, points[at + Z] - z];
    const steps = Math.ceil((1.5 * (beadLength(points, at) + Math.abs(dz))) / grid.cell) || 1;
    let here = 0;
    for (let step = 0; step <= steps; step++) {
      const t = step / steps;
      const index = grid.indexOf(x + t * dx, y + t * dy, z + t * dz);
      here |= cells[index];
      cells[index] |= mark;
    }
    return here & TOPMOST ? UNCOVERED : here & NEAR_OUTSIDE ? EXPOSED : HIDDEN;
  };

  for (let at = 0; at < end; at += STRIDE) if (points[at + WIDTH] > 0) walk(at, PLASTIC);
  markTopmost(cells, slab);
  flood(cells, row, slab);
  for (const step of [1, row, slab]) dilate(cells, step);
  const exposure = new Uint8Array(end / STRIDE);
  for (let at = 0; at < end; at += STRIDE) if (points[at + WIDTH] > 0) exposure[at / STRIDE] = walk(at, 0);
  return exposure;
}

function markTopmost(cells: Uint8Array, slab: number): void {
  const covered = new Uint8Array(slab);
  for (let start = cells.length - slab; start >= 0; start -= slab) {
    for (let column = 0; column < slab; column++) {
      if (cells[start + column] === 0 || covered[column]) continue;
      cells[start + column] |= TOPMOST;
      covered[column] = 1;
    }
  }
}

/** Fills from a corner, a run of cells at a time. A run may wrap to the next row, since the border is all outside. */
function flood(cells: Uint8Array, row: number, slab: number): void {
  const seeds = [0];
  for (let seed = seeds.pop(); seed !== undefined; seed = seeds.pop()) {
    if (cells[seed] !== 0) continue;
    let [start, end] = [seed, seed];
    while (start > 0 && cells[start - 1] === 0) start--;
    while (end < cells.length && cells[end] === 0) end++;
    cells.fill(OUTSIDE | NEAR_OUTSIDE, start, end);
    for (const step of [-row, row, -slab, slab]) {
      const stop = Math.min(end + step, cells.length);
      let wasEmpty = false;
      for (let at = Math.max(start + step, 0); at < stop; at++) {
        const isEmpty = cells[at] === 0;
        if (isEmpty && !wasEmpty) seeds.push(at);
        wasEmpty = isEmpty;
      }
    }
  }
}

/** Spreads `NEAR_OUTSIDE` by one cell each way along an axis. Each pass reads only cells that it has yet to write. */
function dilate(cells: Uint8Array, step: number): void {
  for (let at = 0; at < cells.length - step; at++) cells[at] |= cells[at + step] & NEAR_OUTSIDE;
  for (let at = cells.length - 1; at >= step; at--) cells[at] |= cells[at - step] & NEAR_OUTSIDE;
}
