import type { Box } from "./box.js";
import type { Vec3 } from "./model.js";
import { subtract } from "./vector.js";

/** Between neighbours, as a fraction of the mean size. */
const GAP = 0.2;
const MAX_IN_SINGLE_ROW = 3;
/** Rows look closer together than they are, as they are seen at a slant. */
const WIDTH_TO_DEPTH = 1.3;

/** The moves that stand boxes in rows on the floor y = 0. The tallest go to the back, where they hide nothing. */
export function packInRows(boxes: Box[]): Vec3[] {
  const sizes = boxes.map(({ min, max }) => subtract(max, min));
  const gap = (GAP * sum(sizes.map((size) => Math.max(...size)))) / sizes.length || 1;
  const order = [...boxes.keys()];
  let maxWidth = Infinity;
  if (boxes.length > MAX_IN_SINGLE_ROW) {
    order.sort((a, b) => sizes[b][1] - sizes[a][1]);
    maxWidth = Math.sqrt(WIDTH_TO_DEPTH * sum(sizes.map(([x, , z]) => (x + gap) * (z + gap))));
  }

  const rows: { members: number[]; width: number }[] = [];
  for (const index of order) {
    const width = sizes[index][0] + gap;
    const last = rows.at(-1);
    if (!last || last.width + width / 2 > maxWidth) rows.push({ members: [index], width });
    else {
      last.members.push(index);
      last.width += width;
    }
  }

  const moves: Vec3[] = [];
  let back = 0;
  for (const { members, width } of rows) {
    const depth = Math.max(...members.map((index) => sizes[index][2]));
    let left = (gap - width) / 2;
    for (const index of members) {
      moves[index] = subtract([left, 0, back + (depth - sizes[index][2]) / 2], boxes[index].min);
      left += sizes[index][0] + gap;
    }
    back += depth + gap;
  }
  return moves;
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
