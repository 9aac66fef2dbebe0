// The seam between visibility and shading. A fragment is one triangle's share of one cell, held in one vector:
// where to shade it (x and y, in pixels), its weight in its pixel, and the triangle.

import { create } from "../math/arena";
import { lanesOf, Vectors, values } from "../math/arrays";
import { splatX } from "../math/lanes";
import { ALL_LANES, add, iequal, isplat, laneBits, mul, ZERO } from "../math/simd";
import { Grid, SUBPIXELS } from "../scene/grid";
import { method } from "../scene/method";
import { Cell } from "./cell";
import { Samples } from "./samples";

@unmanaged
export class Fragments {
  items: Vectors;
  count: i32;
  /** For each set of a cell's samples, their centroid and weight. The centroid is always on the triangle. */
  shares: Vectors;
  /** Whether each sample is shaded by itself. */
  perSample: bool;

  /** Lists what a region's samples show. */
  gather(samples: Samples): void {
    const items = this.items;
    const shares = this.shares;
    const perSample = this.perSample;
    const grid = samples.grid;
    const toNextCell = f32x4(grid.cellWidth, 0, 0, 0);
    let count = 0;

    for (let row = 0; row < samples.rows; row++) {
      let corner = samples.corner(0, row);
      let cell = samples.cell(0, row);
      for (let left = samples.columns; left > 0; left--, cell = cell.next, corner = add(corner, toNextCell)) {
        const triangles = cell.triangles;
        let waiting = laneBits(triangles) ^ ALL_LANES;
        if (waiting === 0) continue;
        if (!perSample && laneBits(iequal(triangles, splatX(triangles))) === ALL_LANES) {
          items[count++] = fragment(add(corner, shares[ALL_LANES]), triangles);
          continue;
        }
        do {
          const triangle = isplat(lanesOf<Cell, i32>(cell, offsetof<Cell>("triangles"))[ctz(waiting)]);
          const covered = perSample ? waiting & -waiting : laneBits(iequal(triangles, triangle));
          items[count++] = fragment(add(corner, shares[covered]), triangle);
          waiting ^= covered;
        } while (waiting !== 0);
      }
    }
    this.count = count;
  }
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

export function createFragments(samples: Samples): Fragments {
  const fragments = create<Fragments>();
  fragments.items = values<v128>(4 * samples.stride * samples.maxRows);
  fragments.perSample = samples.grid.samplesPerPixel === 1 || method.shadesEverySample;
  fragments.shares = values<v128>(ALL_LANES + 1);
  for (let covered = 1; covered <= ALL_LANES; covered++) fragments.shares[covered] = shareOf(samples.grid, covered);
  return fragments;
}
