// The tiled engine: half-space scan conversion into a Z-buffer the size of one tile.
import { createSampleBuffer, SampleBuffer } from "../film/sample-buffer";
import { create } from "../math/arena";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Bins, binTriangles, TILE_ROW_BITS } from "./bins";
import { coverage } from "./fill";
import { drawLargeTriangle } from "./large";
import { drawSmallTriangles } from "./small";

@unmanaged
export class TiledEngine {
  samples: SampleBuffer;
  opaque: Bins;
  layered: Bins;
  private isTouched: bool;

  /** Fills in the tile that `samples` is at. False if it is empty, and then the cells mean nothing. */
  computeVisibility(): bool {
    this.isTouched = false;
    this.draw(this.opaque, false);
    if (world.hasLayers) this.draw(this.layered, true);
    return this.isTouched;
  }

  private draw(bins: Bins, isLayered: bool): void {
    const samples = this.samples;
    coverage.isLayered = isLayered;
    bins.moveToBand(samples.firstRow);
    for (let i = 0; i < bins.bandCount; i++) {
      const piece = bins.large[bins.band[i]];
      if (piece.lastColumn < samples.firstColumn || piece.firstColumn >= samples.firstColumn + samples.columns)
        continue;
      this.touch();
      drawLargeTriangle(samples, piece);
    }
    const bin = bins.bin(samples.firstColumn >> bins.tileColumnBits, samples.firstRow >> TILE_ROW_BITS);
    for (let chunk = bin.first; chunk.exists; chunk = chunk.next) {
      this.touch();
      drawSmallTriangles(samples, bins.projected, chunk.triangles, chunk.count);
    }
  }

  @inline private touch(): void {
    if (!this.isTouched) this.samples.clear();
    this.isTouched = true;
  }
}

export function createTiledEngine(view: View): TiledEngine {
  const engine = create<TiledEngine>();
  engine.opaque = binTriangles(view, false);
  if (world.hasLayers) engine.layered = binTriangles(view, true);
  engine.samples = createSampleBuffer(view.grid, 1 << engine.opaque.tileColumnBits, 1 << TILE_ROW_BITS);
  return engine;
}
