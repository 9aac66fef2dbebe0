/** Chooses the beads to draw, and joins those that lie in line. */

import type { Limits } from "../../scene/limits.js";
import { EXPOSED, HIDDEN } from "./exposure.js";
import { beadLength, FILAMENT, HEIGHT, type Measures, STRIDE, Toolpath, WIDTH, X, Y, Z } from "./toolpath.js";

/** Bounds the search, which is quadratic in it. */
const MAX_JOINED = 16;

export interface Selection {
  /** Millimetres by which a joined bead may stray from its parts. */
  tolerance: number;
  /** One layer in this many is kept, and made as tall as them all. Beads with nothing above them always stay. */
  layers: number;
}

export function selectBeads(
  { points, end }: Toolpath,
  exposure: Uint8Array,
  measures: Measures,
  { tolerance, layers }: Selection,
  limits: Limits,
): Toolpath {
  const floor = measures.bounds.min[Z];
  /** The height to draw a bead at, or 0 to leave it out. */
  const heightOf = (at: number): number => {
    const [seen, height] = [exposure[at / STRIDE], points[at + HEIGHT]];
    if (seen === HIDDEN) return 0;
    if (layers === 1) return height;
    const [above, band] = [points[at + Z] - floor + height / 2, layers * measures.height];
    if (above % band >= height) return seen === EXPOSED ? 0 : Math.min(height + (above % band), above + height / 2);
    return Math.min(band + height / 2, above + height / 2);
  };
  const canJoin = (first: number, last: number): boolean =>
    last < end &&
    heightOf(last) === heightOf(first) &&
    points[last + FILAMENT] === points[first + FILAMENT] &&
    Math.abs(points[last + WIDTH] - points[first + WIDTH]) <= tolerance &&
    isStraight(points, first - STRIDE, last, tolerance);

  const kept = new Toolpath(limits);
  let previous = -1;
  for (let at = STRIDE; at < end; at += STRIDE) {
    const height = heightOf(at);
    if (height === 0) continue;
    const [from, first] = [at - STRIDE, at];
    while (at - from < MAX_JOINED * STRIDE && canJoin(first, at + STRIDE)) at += STRIDE;
    if (at === first && beadLength(points, at) === 0) continue;
    if (previous !== from) kept.add(points[from + X], points[from + Y], points[from + Z], 0, 0, 0);
    kept.add(points[at + X], points[at + Y], points[at + Z], points[first + WIDTH], height, points[first + FILAMENT]);
    previous = at;
  }
  return kept;
}

/** Whether the points between two others lie, in order, along the line that joins them. */
function isStraight(points: Float32Array, from: number, to: number, tolerance: number): boolean {
  const [dx, dy] = [points[to + X] - points[from + X], points[to + Y] - points[from + Y]];
  const [dz, squared] = [points[to + Z] - points[from + Z], dx * dx + dy * dy];
  for (let at = from + STRIDE; at < to; at += STRIDE) {
    const [x, y] = [points[at + X] - points[from + X], points[at + Y] - points[from + Y]];
    const t = (x * dx + y * dy) / squared;
    const stray = (x - t * dx) ** 2 + (y - t * dy) ** 2 + (points[at + Z] - points[from + Z] - t * dz) ** 2;
    if (!(t >= 0 && t <= 1 && stray <= tolerance * tolerance)) return false;
  }
  return true;
}
