import { gt, isplat, max, select, ZERO } from "../math/simd";

export const NOTHING = -1;

/** Four samples of the Z-buffer. */
@unmanaged
export class Cell {
  nearness: v128;
  triangles: v128;

  @inline get next(): Cell {
    return changetype<Cell>(changetype<usize>(this) + offsetof<Cell>());
  }

  @inline after(cells: i32): Cell {
    return changetype<Cell>(changetype<usize>(this) + usize(cells) * offsetof<Cell>());
  }

  /** The depth test. `nearness` is zero at samples that the triangle does not cover. */
  @inline offer(nearness: v128, triangle: v128): void {
    const held = this.nearness;
    this.triangles = select(gt(nearness, held), triangle, this.triangles);
    this.nearness = max(held, nearness);
  }

  @inline clear(): void {
    this.nearness = ZERO;
    this.triangles = isplat(NOTHING);
  }
}
