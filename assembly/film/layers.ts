// Surfaces that light can pass through, sorted for each sample, so that they blend in the right order even where
// they cut through each other. A layer is a plane of cells; a sample's nearest surface is in the first.

import { allocate, create } from "../math/arena";
import { Bytes, Records, values } from "../math/arrays";
import { maxInt } from "../math/scalar";
import { and, anyTrue, eq, gt, ILANE_INDICES, ieq, igt, isplat, max, min, or, select, splat, ZERO } from "../math/simd";
import { Cell } from "./cell";

/** Past this many at one sample, the farthest are left out. Layers that are never used cost no memory. */
const MAX_LAYERS = 64;

@unmanaged
export class Layers {
  cells: Records<Cell>;
  cellCount: i32;
  /** For each cell of the region, and the greatest of them. */
  counts: Bytes;
  maxCount: i32;

  @inline cell(index: i32, layer: i32): Cell {
    return this.cells[layer * this.cellCount + index];
  }

  /** `nearness` is zero at samples that the triangle does not cover. At equal depth the later triangle is on top. */
  insert(index: i32, nearness: v128, triangle: v128): void {
    const count = i32(this.counts[index]);
    for (let layer = 0; layer < count && anyTrue(gt(nearness, ZERO)); layer++) {
      const cell = this.cell(index, layer);
      const held = cell.invW;
      const heldTriangles = cell.triangles;
      const wins = or(gt(nearness, held), and(eq(nearness, held), igt(triangle, heldTriangles)));
      cell.invW = max(held, nearness);
      cell.triangles = select(wins, triangle, heldTriangles);
      nearness = min(held, nearness);
      triangle = select(wins, heldTriangles, triangle);
    }
    if (count === MAX_LAYERS || !anyTrue(gt(nearness, ZERO))) return;
    this.cell(index, count).invW = nearness;
    this.cell(index, count).triangles = triangle;
    this.counts[index] = u8(count + 1);
    this.maxCount = maxInt(this.maxCount, count + 1);
  }

  @inline insertSample(index: i32, lane: i32, nearness: f32, triangle: i32): void {
    this.insert(index, and(splat(nearness), ieq(isplat(lane), ILANE_INDICES)), isplat(triangle));
  }

  clear(): void {
    memory.fill(this.counts.address, 0, this.cellCount);
    this.maxCount = 0;
  }
}

export function createLayers(cellCount: i32): Layers {
  const layers = create<Layers>();
  layers.cellCount = cellCount;
  layers.cells = changetype<Records<Cell>>(allocate(MAX_LAYERS * cellCount, offsetof<Cell>()));
  layers.counts = values<u8>(cellCount);
  return layers;
}
