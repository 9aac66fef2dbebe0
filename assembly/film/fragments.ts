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

import { create } from "../math/arena";
import { lanesOf, Vectors, values } from "../math/arrays";
import { splatX, splatY, splatZ } from "../math/lanes";
import { ALL_LANES, add, and, bitmask, ieq, madd, mul, splat, ZERO } from "../math/simd";
import { Grid, SUBPIXELS } from "../scene/grid";
import { renderOptions } from "../scene/options";
import { Cell } from "./cell";
import { SampleBuffer } from "./sample-buffer";

/** Cells are tested this many at a time, to skip quickly over large triangles and empty space. */
const GROUP_SIZE = 4;

@unmanaged
export class Fragments {
  items: Vectors;
  count: i32;
  /** Scratch space: the corner and the triangles of each cell whose samples differ. */
  mixed: Vectors;
  /** By coverage mask. */
  centroids: Vectors;
  /** Whether each sample is shaded by itself. */
  perSample: bool;

  /** Lists what a region's samples show: first the cells that one triangle fills, and then the others. */
  gather(samples: SampleBuffer): void {
    const centroids = this.centroids;
    const whole = centroids[ALL_LANES];
    const columns = samples.columns;
    const toNextCell = f32x4(samples.grid.cellWidth, 0, 0, 0);
    const perSample = this.perSample;
    let next = this.items;
    let nextMixed = this.mixed;

    for (let row = 0; row < samples.rows; row++) {
      let corner = samples.corner(0, row);
      for (let column = 0; column < columns; column += GROUP_SIZE) {
        const first = samples.cell(column, row);
        const triangle = splatX(first.triangles);
        if (column + GROUP_SIZE <= columns && allShow(first, triangle) && (!perSample || bitmask(triangle) !== 0)) {
          const centroid = add(corner, whole);
          next[0] = packFragment(centroid, triangle);
          next[1] = packFragment(add(centroid, toNextCell), triangle);
          next[2] = packFragment(madd(toNextCell, splat(2), centroid), triangle);
          next[3] = packFragment(madd(toNextCell, splat(3), centroid), triangle);
          next = next.from(bitmask(triangle) === 0 ? GROUP_SIZE : 0);
          corner = madd(toNextCell, splat(f32(GROUP_SIZE)), corner);
          continue;
        }
        for (let cell = first, end = first.after(min(GROUP_SIZE, columns - column)); cell !== end; cell = cell.next) {
          const triangles = cell.triangles;
          if (perSample) {
            next = addSamples(next, centroids, corner, triangles);
          } else {
            const isMixed = bitmask(ieq(triangles, splatX(triangles))) !== ALL_LANES;
            next = addIf((i32(isMixed) | bitmask(triangles)) === 0, next, add(corner, whole), triangles);
            nextMixed[0] = corner;
            nextMixed[1] = triangles;
            nextMixed = nextMixed.from(2 * i32(isMixed));
          }
          corner = add(corner, toNextCell);
        }
      }
    }
    for (let mixed = this.mixed; mixed !== nextMixed; mixed = mixed.from(2))
      next = addTriangles(next, centroids, mixed[0], mixed[1]);
    this.count = i32((next.address - this.items.address) / sizeof<v128>());
  }
}

/** Whether all samples of four consecutive cells hold the same triangle index. @inline */
function allShow(first: Cell, triangle: v128): bool {
  const firstPair = and(ieq(first.triangles, triangle), ieq(first.after(1).triangles, triangle));
  const secondPair = and(ieq(first.after(2).triangles, triangle), ieq(first.after(3).triangles, triangle));
  return bitmask(and(firstPair, secondPair)) === ALL_LANES;
}

// In a dense mesh no branch on a cell's contents can be predicted. So a fragment is written for every sample, and
// the end of the list advances only past those that are kept.

/** @inline */
function addIf(isKept: bool, next: Vectors, centroid: v128, triangle: v128): Vectors {
  next[0] = packFragment(centroid, triangle);
  return next.from(i32(isKept));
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
  fragments.mixed = values<v128>(2 * samples.stride * samples.maxRows);
  fragments.perSample = samples.grid.samplesPerPixel === 1 || renderOptions.shadesEverySample;
  fragments.centroids = values<v128>(ALL_LANES + 1);
  for (let mask = 1; mask <= ALL_LANES; mask++) fragments.centroids[mask] = centroidOf(samples.grid, mask);
  return fragments;
}
