// The seam between visibility and shading. A fragment is one triangle's share of one cell, held in one vector:
// where to shade it (x and y, in pixels), its weight in its pixel, and the triangle.

import { create } from "../math/arena";
import { lanesOf, Vectors, values } from "../math/arrays";
import { splatX, splatY, splatZ } from "../math/lanes";
import { ALL_LANES, add, and, bitmask, ieq, madd, mul, splat, ZERO } from "../math/simd";
import { Grid, SUBPIXELS } from "../scene/grid";
import { renderOptions } from "../scene/options";
import { Cell } from "./cell";
import { SampleBuffer } from "./sample-buffer";

/** Cells are looked at this many together, to get quickly over large triangles and empty space. */
const GROUP = 4;

@unmanaged
export class Fragments {
  items: Vectors;
  count: i32;
  /** Room for the corner and the triangles of each cell that shows more than one thing. */
  mixed: Vectors;
  /** For each set of a cell's samples, their centroid and weight. The centroid is always on the triangle. */
  shares: Vectors;
  /** Whether each sample is shaded by itself. */
  perSample: bool;

  /** Lists what a region's samples show: first the cells that one triangle fills, and then the others. */
  gather(samples: SampleBuffer): void {
    const shares = this.shares;
    const whole = shares[ALL_LANES];
    const columns = samples.columns;
    const toNextCell = f32x4(samples.grid.cellWidth, 0, 0, 0);
    const perSample = this.perSample;
    let next = this.items;
    let nextMixed = this.mixed;

    for (let row = 0; row < samples.rows; row++) {
      let corner = samples.corner(0, row);
      for (let column = 0; column < columns; column += GROUP) {
        const first = samples.cell(column, row);
        const only = splatX(first.triangles);
        if (column + GROUP <= columns && showOnly(first, only) && (!perSample || bitmask(only) !== 0)) {
          const share = add(corner, whole);
          next[0] = fragment(share, only);
          next[1] = fragment(add(share, toNextCell), only);
          next[2] = fragment(madd(toNextCell, splat(2), share), only);
          next[3] = fragment(madd(toNextCell, splat(3), share), only);
          next = next.from(bitmask(only) === 0 ? GROUP : 0);
          corner = madd(toNextCell, splat(f32(GROUP)), corner);
          continue;
        }
        for (let cell = first, end = first.after(min(GROUP, columns - column)); cell !== end; cell = cell.next) {
          const triangles = cell.triangles;
          if (perSample) {
            next = addSamples(next, shares, corner, triangles);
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
      next = addTriangles(next, shares, mixed[0], mixed[1]);
    this.count = i32((next.address - this.items.address) / sizeof<v128>());
  }
}

/** @inline */
function showOnly(first: Cell, triangle: v128): bool {
  const near = and(ieq(first.triangles, triangle), ieq(first.after(1).triangles, triangle));
  const far = and(ieq(first.after(2).triangles, triangle), ieq(first.after(3).triangles, triangle));
  return bitmask(and(near, far)) === ALL_LANES;
}

// In a dense mesh no branch on a cell's contents can be predicted. So a fragment is written for every sample, and
// the list moves on only past those that count.

/** @inline */
function addIf(counts: bool, next: Vectors, share: v128, triangle: v128): Vectors {
  next[0] = fragment(share, triangle);
  return next.from(i32(counts));
}

/** The first sample of each triangle speaks for all of its samples. @inline */
function addTriangles(next: Vectors, shares: Vectors, corner: v128, triangles: v128): Vectors {
  const seen = bitmask(triangles) ^ ALL_LANES;
  const like0 = bitmask(ieq(triangles, splatX(triangles)));
  const like1 = bitmask(ieq(triangles, splatY(triangles)));
  const like2 = bitmask(ieq(triangles, splatZ(triangles)));
  next = addIf((seen & 1) !== 0, next, add(corner, shares[like0]), splatX(triangles));
  next = addIf((seen & ~like0 & 2) !== 0, next, add(corner, shares[like1]), splatY(triangles));
  next = addIf((seen & ~(like0 | like1) & 4) !== 0, next, add(corner, shares[like2]), splatZ(triangles));
  return addIf((seen & ~(like0 | like1 | like2) & 8) !== 0, next, add(corner, shares[8]), triangles);
}

/** @inline */
function addSamples(next: Vectors, shares: Vectors, corner: v128, triangles: v128): Vectors {
  const seen = bitmask(triangles) ^ ALL_LANES;
  next = addIf((seen & 1) !== 0, next, add(corner, shares[1]), splatX(triangles));
  next = addIf((seen & 2) !== 0, next, add(corner, shares[2]), splatY(triangles));
  next = addIf((seen & 4) !== 0, next, add(corner, shares[4]), splatZ(triangles));
  return addIf((seen & 8) !== 0, next, add(corner, shares[8]), triangles);
}

/** @inline */
export function fragment(share: v128, triangle: v128): v128 {
  return v128.shuffle<i32>(share, triangle, 0, 1, 2, 7);
}

function shareOf(grid: Grid, covered: i32): v128 {
  let sum = ZERO;
  for (let lane = 0; lane < 4; lane++) {
    const x = f32(lanesOf<Grid, i32>(grid, offsetof<Grid>("sampleX"))[lane]);
    const y = f32(lanesOf<Grid, i32>(grid, offsetof<Grid>("sampleY"))[lane]);
    if (covered & (1 << lane)) sum = add(sum, f32x4(x, y, 1, 0));
  }
  const toMean: f32 = 1 / (SUBPIXELS * f32(popcnt(covered)));
  return mul(sum, f32x4(toMean, toMean, 1 / f32(grid.samplesPerPixel), 0));
}

export function createFragments(samples: SampleBuffer): Fragments {
  const fragments = create<Fragments>();
  fragments.items = values<v128>(4 * samples.stride * samples.maxRows);
  fragments.mixed = values<v128>(2 * samples.stride * samples.maxRows);
  fragments.perSample = samples.grid.samplesPerPixel === 1 || renderOptions.shadesEverySample;
  fragments.shares = values<v128>(ALL_LANES + 1);
  for (let covered = 1; covered <= ALL_LANES; covered++) fragments.shares[covered] = shareOf(samples.grid, covered);
  return fragments;
}
