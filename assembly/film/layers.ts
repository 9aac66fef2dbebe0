// Order-independent transparency by a k-buffer: each sample keeps its transparent surfaces sorted by depth, so they
// blend in the right order even where they intersect.
//
//                cell 0   cell 1   cell 2         cells[layer * cellCount + index]
//              ┌────────┬────────┬────────┬─ ─
//   layer 0    │ A A A B│  stale │ C C · ·│       nearest
//              ├────────┼────────┼────────┼─ ─
//   layer 1    │ B B · ·│  stale │  stale │       A, B, C: the triangles at a cell's four samples
//              ├────────┼────────┼────────┼─ ─    ·: none, so invW is 0
//   counts         2        0        1            maxCount = 2
//
// Each lane is sorted by itself, so one triangle can be in different layers of one cell, as B is. Clearing resets only
// `counts`. The layers lie one after another, so the pages of those that are never used are never touched.

import { allocate, create } from "../math/arena";
import { Bytes, Records, values } from "../math/arrays";
import { maxInt } from "../math/scalar";
import { and, bitmask, eq, gt, ILANE_INDICES, ieq, igt, isplat, max, min, or, select, splat, ZERO } from "../math/simd";
import { Cell } from "./cell";

/** Past this many surfaces at one sample, the farthest are dropped. */
const MAX_LAYERS = 64;
/** Scales invW, so that a layer coplanar with an opaque surface, such as a label, is in front despite rounding. */
export const COPLANAR_BIAS: f32 = 1.000002;

@unmanaged
export class Layers {
  cells: Records<Cell>;
  cellCount: i32;
  /** The number of layers in use at each cell, and the maximum over the region. */
  counts: Bytes;
  maxCount: i32;

  @inline cell(index: i32, layer: i32): Cell {
    return this.cells[layer * this.cellCount + index];
  }

  /**
   * An insertion sort in each lane. Pass an invW of 0 where uncovered. On a tie the higher triangle index is in front.
   */
  @inline insert(index: i32, invW: v128, triangle: v128): void {
    if (bitmask(gt(invW, ZERO)) === 0) return;
    const count = i32(this.counts[index]);
    for (let layer = 0; layer < count; layer++) {
      const cell = this.cell(index, layer);
      const stored = cell.invW;
      const storedTriangles = cell.triangles;
      const isNearer = or(gt(invW, stored), and(eq(invW, stored), igt(triangle, storedTriangles)));
      cell.invW = max(stored, invW);
      cell.triangles = select(isNearer, triangle, storedTriangles);
      invW = min(stored, invW);
      triangle = select(isNearer, storedTriangles, triangle);
    }
    if (count === MAX_LAYERS || bitmask(gt(invW, ZERO)) === 0) return;
    this.cell(index, count).invW = invW;
    this.cell(index, count).triangles = triangle;
    this.counts[index] = u8(count + 1);
    this.maxCount = maxInt(this.maxCount, count + 1);
  }

  @inline insertSample(index: i32, lane: i32, invW: f32, triangle: i32): void {
    this.insert(index, and(splat(invW), ieq(isplat(lane), ILANE_INDICES)), isplat(triangle));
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
