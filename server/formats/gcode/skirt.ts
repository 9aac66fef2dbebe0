import { emptyBox } from "../../scene/box.js";
import { growBox, STRIDE, type Toolpath, WIDTH, X, Y, Z } from "./toolpath.js";

/** Millimetres. A purge line may lie a little above the first layer. */
const FIRST_LAYER = 0.25;
const MARGIN = 1.5;

/** For a file that names no features: removes the paths on the bed that stray outside all that is above them. */
export function removeSkirt(toolpath: Toolpath): void {
  const { points, end } = toolpath;
  let lowest = Infinity;
  for (let at = 0; at < end; at += STRIDE) lowest = Math.min(lowest, points[at + Z]);
  const above = emptyBox();
  for (let at = 0; at < end; at += STRIDE) if (points[at + Z] > lowest + FIRST_LAYER) growBox(above, points, at);
  if (above.min[Z] === Infinity) return;

  toolpath.end = 0;
  for (let start = 0, at = 0; start < end; start = at) {
    const path = emptyBox();
    do {
      growBox(path, points, at);
      at += STRIDE;
    } while (at < end && points[at + WIDTH] > 0);
    const strays = (axis: number): boolean =>
      path.min[axis] < above.min[axis] - MARGIN || path.max[axis] > above.max[axis] + MARGIN;
    if (path.max[Z] <= lowest + FIRST_LAYER && (strays(X) || strays(Y))) continue;
    points.copyWithin(toolpath.end, start, at);
    toolpath.end += at - start;
  }
}
