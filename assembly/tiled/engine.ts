// The tiled engine: a sort-middle rasterizer with a depth buffer the size of one tile.
//
//   project vertices → cull and bin triangles → for each tile: set up its triangles → test their samples
//   geometry/project   bins.ts                                 small-setup.ts         small.ts, fill.ts
//                                                              large.ts               fill.ts
//
// The picture is cut into square tiles. The last tile of a row or a column may be cut short.
//
//         picture                  tile: 32 rows of cells      samples a pixel   cells     pixels
//   ┌────┬────┬────┬──┐            ┌────┬────┬─ ─ ─┬────┐              1          8 × 32   32 × 32
//   │    │    │    │  │            │  0 │  1 │     │ 31 │              4         32 × 32   32 × 32
//   ├────┼────┼────┼──┤            ├────┼────┼─ ─ ─┼────┤             16         32 × 32   16 × 16
//   │    │tile│    │  │ ← a band   │ 32 │ 33 │     │ 63 │             64         32 × 32    8 ×  8
//   └────┴────┴────┴──┘            ├────┼────┼─ ─ ─┼────┤
//
// One sample buffer, of at most 32 KiB, serves every tile in turn. It stays in the cache from the depth test to
// shading, and memory does not grow with the number of samples.

import { createSampleBuffer, SampleBuffer } from "../film/sample-buffer";
import { create } from "../math/arena";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Bins, binTriangles, TILE_ROW_BITS } from "./bins";
import { drawLargeTriangle } from "./large";
import { drawSmallTriangles } from "./small";

@unmanaged
export class TiledEngine {
  samples: SampleBuffer;
  opaque: Bins;
  transparent: Bins;
  private hasGeometry: bool;

  /** Rasterizes the tile that `samples` is at. Returns false, and leaves the cells stale, if the tile is empty. */
  computeVisibility(): bool {
    this.hasGeometry = false;
    this.draw(this.opaque, false);
    if (world.hasLayers) this.draw(this.transparent, true);
    return this.hasGeometry;
  }

  private draw(bins: Bins, isTransparent: bool): void {
    const samples = this.samples;
    bins.moveToBand(samples.firstRow);
    for (let i = 0; i < bins.bandCount; i++) {
      const large = bins.large[bins.band[i]];
      if (large.lastColumn < samples.firstColumn || large.firstColumn >= samples.firstColumn + samples.columns)
        continue;
      this.clearOnce();
      drawLargeTriangle(samples, large, isTransparent);
    }
    const bin = bins.bin(samples.firstColumn >> bins.tileColumnBits, samples.firstRow >> TILE_ROW_BITS);
    for (let chunk = bin.first; chunk.exists; chunk = chunk.next) {
      this.clearOnce();
      drawSmallTriangles(samples, bins.projected, chunk.triangles, chunk.count, isTransparent);
    }
  }

  /** Clearing waits for the first triangle, so an empty tile costs nothing. */
  @inline private clearOnce(): void {
    if (!this.hasGeometry) this.samples.clear();
    this.hasGeometry = true;
  }
}

export function createTiledEngine(view: View): TiledEngine {
  const engine = create<TiledEngine>();
  engine.opaque = binTriangles(view, false);
  if (world.hasLayers) engine.transparent = binTriangles(view, true);
  engine.samples = createSampleBuffer(view.grid, 1 << engine.opaque.tileColumnBits, 1 << TILE_ROW_BITS);
  return engine;
}
