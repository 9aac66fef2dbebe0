// The tiled engine: half-space scan conversion into a Z-buffer the size of one tile.
import { createSamples, Samples } from "../film/samples";
import { projectVertices } from "../geometry/project";
import { create } from "../math/arena";
import { Ints, values } from "../math/arrays";
import { View } from "../scene/view";
import { Bins, binTriangles, TILE_ROW_BITS } from "./bins";
import { drawLargeTriangle } from "./large";
import { drawSmallTriangles } from "./small";

@unmanaged
export class TiledEngine {
  samples: Samples;
  bins: Bins;
  /** The large triangles that reach the row of tiles starting at `bandRow`. */
  band: Ints;
  bandCount: i32;
  bandRow: i32;

  /** Fills in the tile that `samples` is at. False if it is empty, and then the cells mean nothing. */
  see(): bool {
    const samples = this.samples;
    if (this.bandRow !== samples.firstRow) this.startBand();
    const bin = this.bins.bin(samples.firstColumn >> this.bins.tileColumnBits, samples.firstRow >> TILE_ROW_BITS);
    if (!bin.first.exists && this.bandCount === 0) return false;

    samples.clear();
    let isTouched = bin.first.exists;
    for (let i = 0; i < this.bandCount; i++) {
      const piece = this.bins.large[this.band[i]];
      if (piece.lastColumn < samples.firstColumn || piece.firstColumn >= samples.firstColumn + samples.columns)
        continue;
      if (drawLargeTriangle(samples, piece)) isTouched = true;
    }
    for (let chunk = bin.first; chunk.exists; chunk = chunk.next) {
      drawSmallTriangles(samples, this.bins.projected, chunk.triangles, chunk.count);
    }
    return isTouched;
  }

  private startBand(): void {
    const large = this.bins.large;
    this.bandRow = this.samples.firstRow;
    this.bandCount = 0;
    for (let i = 0; i < large.length; i++) {
      const reaches = large[i].lastRow >= this.bandRow && large[i].firstRow < this.bandRow + this.samples.rows;
      if (reaches) this.band[this.bandCount++] = i;
    }
  }
}

export function createTiledEngine(view: View): TiledEngine {
  const engine = create<TiledEngine>();
  engine.bins = binTriangles(view, projectVertices(view));
  engine.samples = createSamples(view.grid, 1 << engine.bins.tileColumnBits, 1 << TILE_ROW_BITS);
  engine.band = values<i32>(engine.bins.large.length);
  engine.bandRow = -1;
  return engine;
}
