// The seam between visibility and shading. A fragment is one triangle's share of one cell, held in one vector:
// where to shade it (x and y, in pixels), its weight in its pixel, and the triangle.

import { create } from "../math/arena";
import { lanesOf, Vectors, values } from "../math/arrays";
import { intX, splatX, splatY, splatZ } from "../math/lanes";
import { ALL_LANES, add, and, iequal, laneBits, madd, mul, splat, ZERO } from "../math/simd";
import { Grid, SUBPIXELS } from "../scene/grid";
import { method } from "../scene/method";
import { Cell, NOTHING } from "./cell";
import { Samples } from "./samples";

/** Cells are looked at this many together, to get quickly over large triangles and empty space. */
const GROUP = 4;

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
    const columns = samples.columns;
    const toNextCell = f32x4(samples.grid.cellWidth, 0, 0, 0);
    const perSample = this.perSample;
    let next = items;

    for (let row = 0; row < samples.rows; row++) {
      let corner = samples.corner(0, row);
      for (let column = 0; column < columns; column += GROUP) {
        const first = samples.cell(column, row);
        const count = min(GROUP, columns - column);
        const triangle = splatX(first.triangles);
        if (count < GROUP || !showOnly(first, triangle) || (perSample && intX(triangle) !== NOTHING)) {
          for (let i = 0; i < count; i++, corner = add(corner, toNextCell)) {
            const triangles = first.after(i).triangles;
            next = perSample
              ? addSamples(next, shares, corner, triangles)
              : addTriangles(next, shares, corner, triangles);
          }
        } else if (intX(triangle) !== NOTHING) {
          for (let i = 0; i < GROUP; i++, corner = add(corner, toNextCell))
            next[i] = fragment(add(corner, shares[ALL_LANES]), triangle);
          next = next.from(GROUP);
        } else {
          corner = madd(toNextCell, splat(f32(GROUP)), corner);
        }
      }
    }
    this.count = i32((next.address - items.address) / sizeof<v128>());
  }
}

/** @inline */
function showOnly(first: Cell, triangle: v128): bool {
  const near = and(iequal(first.triangles, triangle), iequal(first.after(1).triangles, triangle));
  const far = and(iequal(first.after(2).triangles, triangle), iequal(first.after(3).triangles, triangle));
  return laneBits(and(near, far)) === ALL_LANES;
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
  const seen = laneBits(triangles) ^ ALL_LANES;
  const like0 = laneBits(iequal(triangles, splatX(triangles)));
  const like1 = laneBits(iequal(triangles, splatY(triangles)));
  const like2 = laneBits(iequal(triangles, splatZ(triangles)));
  next = addIf((seen & 1) !== 0, next, add(corner, shares[like0]), splatX(triangles));
  next = addIf((seen & ~like0 & 2) !== 0, next, add(corner, shares[like1]), splatY(triangles));
  next = addIf((seen & ~(like0 | like1) & 4) !== 0, next, add(corner, shares[like2]), splatZ(triangles));
  return addIf((seen & ~(like0 | like1 | like2) & 8) !== 0, next, add(corner, shares[8]), triangles);
}

/** @inline */
function addSamples(next: Vectors, shares: Vectors, corner: v128, triangles: v128): Vectors {
  const seen = laneBits(triangles) ^ ALL_LANES;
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

export function createFragments(samples: Samples): Fragments {
  const fragments = create<Fragments>();
  fragments.items = values<v128>(4 * samples.stride * samples.maxRows);
  fragments.perSample = samples.grid.samplesPerPixel === 1 || method.shadesEverySample;
  fragments.shares = values<v128>(ALL_LANES + 1);
  for (let covered = 1; covered <= ALL_LANES; covered++) fragments.shares[covered] = shareOf(samples.grid, covered);
  return fragments;
}
