/** Where slicers lay their beds out, for objects whose plate the project does not name. In millimetres. */

import type { Box } from "../../scene/box.js";

/** The rectangle round the first bed. */
export interface Bed {
  x: number;
  y: number;
  width: number;
  depth: number;
}

/** The beds of a project, from the first. */
export type Layout = Bed[];

/** From one bed to the next, in beds: in Bambu Studio and OrcaSlicer, and in PrusaSlicer before 2.9. */
const PITCH = 1.2;
/** The column and row of each of PrusaSlicer's nine beds: they fill ever larger squares. */
const PRUSA_CELLS = [
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
  [2, 0],
  [2, 1],
  [0, 2],
  [1, 2],
  [2, 2],
];

/** From an outline such as `0x0,250x0,250x210,0x210`, in which each point may be quoted. */
export function parseBed(outline = ""): Bed | undefined {
  let [left, front, right, back] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const point of outline.replaceAll('"', "").split(",")) {
    const [x, y] = point.split("x").map(Number);
    [left, front, right, back] = [Math.min(left, x), Math.min(front, y), Math.max(right, x), Math.max(back, y)];
  }
  return right > left && back > front ? { x: left, y: front, width: right - left, depth: back - front } : undefined;
}

/** A square grid, whose rows run toward the front. */
export function bambuLayout(bed: Bed, count: number): Layout {
  const columns = Math.ceil(Math.sqrt(count));
  return Array.from({ length: count }, (_, at) =>
    moved(bed, (at % columns) * PITCH * bed.width, -Math.floor(at / columns) * PITCH * bed.depth),
  );
}

/** `version` is that of the PrusaSlicer that saved the project, if one did. `boxes` are those of its objects. */
export function prusaLayout(bed: Bed, [major, minor]: number[], boxes: Box[]): Layout {
  if (major > 2 || (major === 2 && minor >= 9)) {
    const gap = Math.min(100, 0.3 * Math.hypot(bed.width, bed.depth));
    return PRUSA_CELLS.map(([column, row]) => moved(bed, column * (bed.width + gap), row * (bed.depth + gap)));
  }
  // Older versions have one bed, and arrange what does not fit in a row beside it. 2.9 opens such a row as beds.
  const row = PRUSA_CELLS.map((_, at) => moved(bed, at * PITCH * bed.width, 0));
  return boxes.every((box) => bedUnder(box, row) !== undefined) ? row : [bed];
}

/** The number, from 1, of the bed that most of a box is over. */
export function bedUnder({ min, max }: Box, layout: Layout): number | undefined {
  let [best, most]: [number | undefined, number] = [undefined, -1];
  for (const [at, { x, y, width, depth }] of layout.entries()) {
    const across = Math.min(max[0], x + width) - Math.max(min[0], x);
    const along = Math.min(max[1], y + depth) - Math.max(min[1], y);
    if (across >= 0 && along >= 0 && across * along > most) [best, most] = [at + 1, across * along];
  }
  return best;
}

function moved(bed: Bed, x: number, y: number): Bed {
  return { ...bed, x: bed.x + x, y: bed.y + y };
}
