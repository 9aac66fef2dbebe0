// Draws Gaussian splats over a picture, a band at a time, as its surfaces are finished.
//
//   once a frame:    project and cull → sort, nearest first
//                    project.ts         sort.ts
//   for each band:   pick its splats → blend until opaque → lay over the picture
//                                      band.ts              composite.ts
//
// No list of a band's splats is kept, since one huge splat would be in all of them. Each band searches the sorted
// splats' rows instead, four at a time, so memory follows their number alone.

import { Film } from "../film/film";
import { SampleBuffer } from "../film/sample-buffer";
import { create } from "../math/arena";
import { Ints, Records, Vectors } from "../math/arrays";
import { and, bitmask, iadd, igt, isplat } from "../math/simd";
import { SUBPIXEL_BITS } from "../scene/grid";
import { View } from "../scene/view";
import { BAND_ROWS, Band, createBand } from "./band";
import { compositeBand } from "./composite";
import { Ellipse } from "./ellipse";
import { Projection, projectSplats } from "./project";
import { SortEntry, sortByKey } from "./sort";

const BATCH = 128;

/** Places in the sorted order. A search may run three past a full batch. */
const picked = changetype<Ints>(memory.data(4 * (BATCH + 4), 16));
const batch = changetype<Records<Ellipse>>(memory.data(offsetof<Ellipse>() * (BATCH + 4), 16));
/** For each mask of four lanes, the lanes that are set, packed to the left. */
const LANES_OF = changetype<Vectors>(memory.data(16 * 16, 16));

@unmanaged
export class SplatRasterizer {
  projection: Projection;
  sorted: Records<SortEntry>;
  /** Each `Ellipse.rows`, in sorted order, and then a vector of zeros. */
  rows: Ints;
  band: Band;

  /** Lets a region's opaque surfaces hide the splats behind them. */
  recordDepth(samples: SampleBuffer): void {
    this.band.recordDepth(samples);
  }

  /** Draws over the row of regions that `samples` is in. Scan lines wait until they fill a band. */
  drawOver(film: Film, samples: SampleBuffer): void {
    const bottom = samples.top + samples.height;
    if (samples.maxRows << samples.grid.rowShift > 1 << SUBPIXEL_BITS) this.draw(film, samples.top, bottom);
    else if (bottom % BAND_ROWS === 0 || bottom === samples.grid.height)
      this.draw(film, samples.top - (samples.top % BAND_ROWS), bottom);
  }

  private draw(film: Film, top: i32, bottom: i32): void {
    const band = this.band;
    const rows = this.rows;
    const count = this.projection.count;
    const tops = isplat(top);
    const bottoms = isplat(bottom);
    band.begin(top, bottom);
    for (let place = 0; place < count && band.openCount > 0; ) {
      let size = 0;
      for (; place < count && size < BATCH; place += 4) {
        const four = rows.load4(place);
        const lanes = bitmask(and(igt(bottoms, and(four, isplat(0xffff))), igt(i32x4.shr_u(four, 16), tops)));
        picked.store4(size, iadd(isplat(place), LANES_OF[lanes]));
        size += popcnt(lanes);
      }
      this.drawPicked(size);
    }
    compositeBand(band, film, this.projection.isLinear);
    band.clear();
  }

  private drawPicked(size: i32): void {
    const ellipses = this.projection.ellipses;
    const band = this.band;
    // The ellipses are in the file's order. Fetched in a loop of their own, their cache misses overlap.
    for (let i = 0; i < size; i++) {
      const from = changetype<Vectors>(ellipses[this.sorted[picked[i]].index]);
      const to = changetype<Vectors>(batch[i]);
      to[0] = from[0];
      to[1] = from[1];
      to[2] = from[2];
    }
    for (let i = 0; i < size; i++) band.draw(batch[i]);
    band.closeRows();
  }
}

export function createSplatRasterizer(view: View): SplatRasterizer {
  const rasterizer = create<SplatRasterizer>();
  const projection = projectSplats(view);
  const count = projection.count;
  const sorted = sortByKey(projection.entries, count);
  // The sort has finished with these entries, so their room is used again.
  const rows = changetype<Ints>(projection.entries);
  for (let place = 0; place < count; place++) rows[place] = projection.ellipses[sorted[place].index].rows;
  rows.store4(count, isplat(0));
  for (let lanes = 0; lanes < 16; lanes++) {
    for (let rest = lanes, i = 4 * lanes; rest !== 0; rest &= rest - 1, i++) changetype<Ints>(LANES_OF)[i] = ctz(rest);
  }
  rasterizer.projection = projection;
  rasterizer.sorted = sorted;
  rasterizer.rows = rows;
  rasterizer.band = createBand(view.grid.width);
  return rasterizer;
}
