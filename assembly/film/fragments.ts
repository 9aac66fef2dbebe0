// Turns a region's samples into a list of fragments to shade.
//
// A fragment is the samples of one cell that show one triangle. As in multisampling, it is shaded once, at the centroid
// of those samples, which is always on the triangle. It is one vector:
//
//   ┌───────────┬───────────┬─────────────┬───────────────┐
//   │ x: f32    │ y: f32    │ weight: f32 │ triangle: i32 │
//   └───────────┴───────────┴─────────────┴───────────────┘
//    the centroid, in pixels  its fraction of the pixel's samples
//
// A coverage mask has a bit for each of a cell's samples. `centroids[mask]` is (x, y, weight, 0) from the cell's corner,
// so a fragment takes one look-up and one addition.
//
// Four cells in a row that one triangle wholly covers are a run, which is listed apart, as its first cell's fragment.

import { create } from "../math/arena";
import { lanesOf, Vectors, values } from "../math/arrays";
import { intX, splatX, splatY, splatZ, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { isNull } from "../math/none";
import { ALL_LANES, add, and, bitmask, ieq, mul, times, ZERO } from "../math/simd";
import { Grid, SUBPIXELS } from "../scene/grid";
import { renderOptions } from "../scene/options";
import { Merger } from "./merging";
import { SampleBuffer } from "./sample-buffer";

/** Cells are tested this many at a time, one to a lane. */
export const RUN_LENGTH = 4;

@unmanaged
export class Fragments {
  items: Vectors;
  count: i32;
  runs: Vectors;
  runCount: i32;
  /** Null unless neighbouring triangles may share a fragment. */
  merger: Merger;
  /** Scratch space: the corner and the triangles of each cell whose samples differ. */
  mixed: Vectors;
  /** By coverage mask. */
  centroids: Vectors;
  /** Whether each sample is shaded by itself. */
  perSample: bool;

  /** Lists what a region's samples show: first the cells that one triangle fills, and then the others. */
  gather(samples: SampleBuffer): void {
    this.runCount = 0;
    const end = this.perSample ? this.gatherSamples(samples) : this.gatherCells(samples);
    this.count = i32((end.address - this.items.address) / sizeof<v128>());
  }

  private gatherSamples(samples: SampleBuffer): Vectors {
    const centroids = this.centroids;
    const toNextCell = f32x4(samples.grid.cellWidth, 0, 0, 0);
    let next = this.items;
    for (let row = 0; row < samples.rows; row++) {
      let corner = samples.corner(0, row);
      for (let cell = samples.cell(0, row), end = cell.after(samples.columns); cell !== end; cell = cell.next) {
        if (bitmask(cell.triangles) !== ALL_LANES) next = addSamples(next, centroids, corner, cell.triangles);
        corner = add(corner, toNextCell);
      }
    }
    return next;
  }

  private gatherCells(samples: SampleBuffer): Vectors {
    const whole = this.centroids[ALL_LANES];
    const toNextCell = f32x4(samples.grid.cellWidth, 0, 0, 0);
    const toNextRun = times(toNextCell, f32(RUN_LENGTH));
    let next = this.items;
    let nextMixed = this.mixed;
    let nextRun = this.runs;
    for (let row = 0; row < samples.rows; row++) {
      let corner = samples.corner(0, row);
      let cell = samples.cell(0, row);
      for (let left = samples.columns; left > 0; left -= RUN_LENGTH, cell = cell.after(RUN_LENGTH)) {
        const a = cell.triangles;
        const b = cell.after(1).triangles;
        const c = cell.after(2).triangles;
        const d = cell.after(3).triangles;
        const cornerA = corner;
        corner = add(corner, toNextRun);
        const first = splatX(a);
        const allSame = bitmask(and(and(ieq(a, first), ieq(b, first)), and(ieq(c, first), ieq(d, first))));
        if (allSame === ALL_LANES && left >= RUN_LENGTH) {
          nextRun = addIf(intX(a) >= 0, nextRun, add(cornerA, whole), a);
          continue;
        }
        // From here a lane, and a bit, is a cell.
        const firsts = xsOf(a, b, c, d);
        const unmixed = bitmask(
          and(and(ieq(firsts, ysOf(a, b, c, d)), ieq(firsts, zsOf(a, b, c, d))), ieq(firsts, wsOf(a, b, c, d))),
        );
        const inRegion = ALL_LANES >> max(RUN_LENGTH - left, 0);
        const filled = inRegion & unmixed & ~bitmask(firsts);
        const mixed = inRegion & ~unmixed;
        const cornerB = add(cornerA, toNextCell);
        const cornerC = add(cornerB, toNextCell);
        const cornerD = add(cornerC, toNextCell);
        next = addIf((filled & 1) !== 0, next, add(cornerA, whole), a);
        next = addIf((filled & 2) !== 0, next, add(cornerB, whole), b);
        next = addIf((filled & 4) !== 0, next, add(cornerC, whole), c);
        next = addIf((filled & 8) !== 0, next, add(cornerD, whole), d);
        nextMixed = deferIf(mixed & 1, nextMixed, cornerA, a);
        nextMixed = deferIf((mixed >> 1) & 1, nextMixed, cornerB, b);
        nextMixed = deferIf((mixed >> 2) & 1, nextMixed, cornerC, c);
        nextMixed = deferIf(mixed >> 3, nextMixed, cornerD, d);
      }
    }
    this.runCount = i32((nextRun.address - this.runs.address) / sizeof<v128>());
    return this.addMixedCells(next, nextMixed);
  }

  private addMixedCells(next: Vectors, end: Vectors): Vectors {
    const merger = this.merger;
    const centroids = this.centroids;
    for (let cell = this.mixed; cell !== end && !isNull(merger); cell = cell.from(2)) cell[1] = merger.merge(cell[1]);
    for (let cell = this.mixed; cell !== end; cell = cell.from(2))
      next = addTriangles(next, centroids, cell[0], cell[1]);
    return next;
  }
}

// In a dense mesh no branch on a cell's contents can be predicted. So a fragment is written for every sample, and
// the end of the list advances only past those that are kept.

/** @inline */
function addIf(isKept: bool, next: Vectors, centroid: v128, triangle: v128): Vectors {
  next[0] = packFragment(centroid, triangle);
  return next.from(i32(isKept));
}

/** Adds a cell to the list of mixed ones, if `count` is 1. @inline */
function deferIf(count: i32, next: Vectors, corner: v128, triangles: v128): Vectors {
  next[0] = corner;
  next[1] = triangles;
  return next.from(2 * count);
}

/** Adds a fragment for each distinct triangle of a cell, at the first lane that shows it. @inline */
function addTriangles(next: Vectors, centroids: Vectors, corner: v128, triangles: v128): Vectors {
  const covered = bitmask(triangles) ^ ALL_LANES;
  const sameAs0 = bitmask(ieq(triangles, splatX(triangles)));
  const sameAs1 = bitmask(ieq(triangles, splatY(triangles)));
  const sameAs2 = bitmask(ieq(triangles, splatZ(triangles)));
  next = addIf((covered & 1) !== 0, next, add(corner, centroids[sameAs0]), splatX(triangles));
  next = addIf((covered & ~sameAs0 & 2) !== 0, next, add(corner, centroids[sameAs1]), splatY(triangles));
  next = addIf((covered & ~(sameAs0 | sameAs1) & 4) !== 0, next, add(corner, centroids[sameAs2]), splatZ(triangles));
  return addIf((covered & ~(sameAs0 | sameAs1 | sameAs2) & 8) !== 0, next, add(corner, centroids[8]), triangles);
}

/** Adds a fragment for each covered sample of a cell. @inline */
function addSamples(next: Vectors, centroids: Vectors, corner: v128, triangles: v128): Vectors {
  const covered = bitmask(triangles) ^ ALL_LANES;
  next = addIf((covered & 1) !== 0, next, add(corner, centroids[1]), splatX(triangles));
  next = addIf((covered & 2) !== 0, next, add(corner, centroids[2]), splatY(triangles));
  next = addIf((covered & 4) !== 0, next, add(corner, centroids[4]), splatZ(triangles));
  return addIf((covered & 8) !== 0, next, add(corner, centroids[8]), triangles);
}

/** Takes x, y and weight from `centroid`, and the last lane of `triangle`. @inline */
export function packFragment(centroid: v128, triangle: v128): v128 {
  return v128.shuffle<i32>(centroid, triangle, 0, 1, 2, 7);
}

function centroidOf(grid: Grid, mask: i32): v128 {
  let sum = ZERO;
  for (let lane = 0; lane < 4; lane++) {
    const x = f32(lanesOf<Grid, i32>(grid, offsetof<Grid>("sampleX"))[lane]);
    const y = f32(lanesOf<Grid, i32>(grid, offsetof<Grid>("sampleY"))[lane]);
    if (mask & (1 << lane)) sum = add(sum, f32x4(x, y, 1, 0));
  }
  const toMean: f32 = 1 / (SUBPIXELS * f32(popcnt(mask)));
  return mul(sum, f32x4(toMean, toMean, 1 / f32(grid.samplesPerPixel), 0));
}

export function createFragments(samples: SampleBuffer): Fragments {
  const fragments = create<Fragments>();
  fragments.items = values<v128>(4 * samples.stride * samples.maxRows);
  fragments.runs = values<v128>((samples.stride * samples.maxRows) / RUN_LENGTH);
  fragments.mixed = values<v128>(2 * samples.stride * samples.maxRows);
  fragments.perSample = samples.grid.samplesPerPixel === 1 || renderOptions.shadesEverySample;
  fragments.centroids = values<v128>(ALL_LANES + 1);
  for (let mask = 1; mask <= ALL_LANES; mask++) fragments.centroids[mask] = centroidOf(samples.grid, mask);
  return fragments;
}
