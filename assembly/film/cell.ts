import { gt, isplat, max, select, ZERO } from "../math/simd";

export const NO_TRIANGLE = -1;

/** Four samples of the Z-buffer. */
@unmanaged
export class Cell {
  invW: v128;
  triangles: v128;

  @inline get next(): Cell {
    return changetype<Cell>(changetype<usize>(this) + offsetof<Cell>());
  }

  @inline after(cells: i32): Cell {
    return changetype<Cell>(changetype<usize>(this) + usize(cells) * offsetof<Cell>());
  }

  /** The depth test. `nearness` is zero at samples that the triangle does not cover. */
  @inline depthTest(nearness: v128, triangle: v128): void {
    const held = this.invW;
    this.triangles = select(gt(nearness, held), triangle, this.triangles);
    this.invW = max(held, nearness);
  }

  @inline clear(): void {
    this.invW = ZERO;
    this.triangles = isplat(NO_TRIANGLE);
  }
}
