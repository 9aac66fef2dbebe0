import type { Vec3 } from "../../scene/model.js";
import type { Measures } from "./toolpath.js";

/** Bounds the work of walking along every bead, a cell at a time. */
const MAX_STEPS = 150_000_000;

/** Cubic cells round a print, with x varying fastest. */
export class Grid {
  readonly cell: number;
  readonly origin: Vec3;
  readonly size: Vec3;
  readonly count: number;

  /** Cells are `finest` wide unless that would make too many. `border` more of them surround the print. */
  constructor({ bounds: { min, max }, length }: Measures, finest: number, maxCells: number, border: number) {
    const sizeAt = (cell: number) =>
      min.map((low, axis) => Math.ceil((max[axis] - low) / cell) + 2 * border + 1) as Vec3;
    const countAt = (cell: number): number => sizeAt(cell).reduce((product, side) => product * side);
    let cell = Math.max(finest, length / MAX_STEPS);
    while (countAt(cell) > maxCells) cell *= 1.05;
    this.cell = cell;
    this.origin = min.map((low) => low - (border + 0.5) * cell) as Vec3;
    this.size = sizeAt(cell);
    this.count = countAt(cell);
  }

  indexOf(x: number, y: number, z: number): number {
    const { origin, size } = this;
    const scale = 1 / this.cell;
    const row = (((z - origin[2]) * scale) | 0) * size[1] + (((y - origin[1]) * scale) | 0);
    return row * size[0] + (((x - origin[0]) * scale) | 0);
  }
}
