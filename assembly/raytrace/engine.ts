// The ray-tracing engine: a camera ray for each sample, a tile at a time.

import { intersectPacket, NO_HIT } from "../bvh/intersect";
import { Ray } from "../bvh/ray";
import { Cell } from "../film/cell";
import { createSampleBuffer, SampleBuffer } from "../film/sample-buffer";
import { create } from "../math/arena";
import { Ints, lanesOf, Records, records } from "../math/arrays";
import { add, iadd, isplat, max, splat, times, toFloat } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { SUBPIXELS } from "../scene/grid";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { frustumMayHit } from "./frustum";
import { intersectLayered } from "./layered";

const TILE_SIZE = 32;
/** Empty space is skipped in squares with this many rows of cells. */
const BLOCK_ROWS = 8;

/** In pixels. Moving rays right, and much less down, matches the rasterisers' top-left rule for a sample on an edge. */
const NUDGE_RIGHT: f32 = 1.0 / 1024.0;
const NUDGE_DOWN: f32 = NUDGE_RIGHT / 17.3;
/** Far from the picture's corner, a nudge must be this fraction of the coordinate to survive rounding. */
const MIN_RELATIVE_NUDGE: f32 = 2.4e-7;

const closest = changetype<Ints>(memory.data(16, 16));

@unmanaged
export class RaytraceEngine {
  samples: SampleBuffer;
  view: View;
  O: Vec3;
  D: Vec3;
  rays: Records<Ray>;

  /** Fills the current tile of `samples`. False if nothing is hit, and then its cells may be stale. */
  computeVisibility(): bool {
    const samples = this.samples;
    if (!frustumMayHit(this.view, samples.firstColumn, samples.firstRow, samples.columns, samples.rows)) return false;
    samples.clear();
    const blockColumns = BLOCK_ROWS >> (samples.grid.columnShift - samples.grid.rowShift);
    let hasHits = false;
    for (let row = 0; row < samples.rows; row += BLOCK_ROWS) {
      for (let column = 0; column < samples.columns; column += blockColumns) {
        const columns = min(blockColumns, samples.columns - column);
        if (this.traceBlock(column, row, columns, min(BLOCK_ROWS, samples.rows - row))) hasHits = true;
      }
    }
    return hasHits;
  }

  private traceBlock(left: i32, top: i32, columns: i32, rows: i32): bool {
    const samples = this.samples;
    if (!frustumMayHit(this.view, samples.firstColumn + left, samples.firstRow + top, columns, rows)) return false;
    const grid = samples.grid;
    let hasHits = false;
    for (let row = top; row < top + rows; row++) {
      const y = nudged(grid.sampleY, (samples.firstRow + row) << grid.rowShift, NUDGE_DOWN);
      for (let column = left; column < left + columns; column++) {
        const x = nudged(grid.sampleX, (samples.firstColumn + column) << grid.columnShift, NUDGE_RIGHT);
        this.view.generateRays(x, y, this.O, this.D);
        if (this.traceCell(row * samples.stride + column)) hasHits = true;
      }
    }
    return hasHits;
  }

  @inline private traceCell(index: i32): bool {
    const cell = this.samples.cells[index];
    const rays = this.rays;
    for (let lane = 0; lane < 4; lane++)
      rays[lane].set(this.O.lane(lane), this.D.lane(lane), f32(this.view.depthRange));
    if (!world.hasLayers) intersectPacket(rays, closest);
    let hasHits = world.hasLayers;
    for (let lane = 0; lane < 4; lane++) {
      const ray = rays[lane];
      const triangle = world.hasLayers
        ? intersectLayered(ray, this.view, this.samples.layers, index, lane)
        : closest[lane];
      if (triangle === NO_HIT) continue;
      lanesOf<Cell, f32>(cell, offsetof<Cell>("invW"))[lane] = f32(this.view.invW(ray.tMax));
      lanesOf<Cell, i32>(cell, offsetof<Cell>("triangles"))[lane] = triangle;
      hasHits = true;
    }
    return hasHits;
  }
}

/** The nudged coordinates of four samples, in pixels. The arguments `offsets` and `start` are in sub-pixels. @inline */
function nudged(offsets: v128, start: i32, nudge: f32): v128 {
  const position = times(toFloat(iadd(offsets, isplat(start))), 1 / SUBPIXELS);
  return add(position, max(splat(nudge), times(position, MIN_RELATIVE_NUDGE)));
}

export function createRaytraceEngine(view: View): RaytraceEngine {
  const engine = create<RaytraceEngine>();
  engine.view = view;
  engine.samples = createSampleBuffer(view.grid, TILE_SIZE >> (view.grid.columnShift - view.grid.rowShift), TILE_SIZE);
  engine.O = create<Vec3>();
  engine.D = create<Vec3>();
  engine.rays = records<Ray>(4);
  return engine;
}
