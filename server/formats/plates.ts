/** What the readers of slicers' files share: which plates a request means, and how several are shown together. */

import { boundsOf } from "../mesh/bounds.js";
import { fieldError } from "../scene/errors.js";
import { multiply, translation, upright } from "../scene/matrix.js";
import type { Part, Plate, PlateChoice } from "../scene/model.js";
import { packInRows } from "../scene/rows.js";

const MAX_LISTED = 40;

/**
 * The numbers of the plates to draw. `filled` has those with something to print, in order. Without any, and unless the
 * request names a plate, the answer is empty.
 */
export function choosePlates(plates: Plate[], filled: number[], choice: PlateChoice | undefined): number[] {
  if (choice === "all") return filled;
  if (choice === undefined) return filled.slice(0, 1);
  if (filled.includes(choice)) return [choice];
  const list = filled.slice(0, MAX_LISTED).join(", ");
  const advice = filled.length > 0 ? `Choose from ${list} and "all".` : "No plate has. Leave this out.";
  if (plates.some(({ number }) => number === choice)) {
    throw fieldError("plate", `Plate ${choice} is empty: it has nothing to print. ${advice}`, "empty_model");
  }
  const count = `${plates.length} ${plates.length === 1 ? "plate" : "plates"}`;
  throw fieldError(
    "plate",
    `There is no plate ${choice}: the file has ${count}. ${filled.length > 0 ? advice : "Leave this out."}`,
  );
}

/** Moves the contents of several plates close together, each as a whole. z is up. One plate stays where it is. */
export function gatherPlates(contents: Part[][]): Part[] {
  if (contents.length < 2) return contents.flat();
  const turned = (parts: Part[]) => parts.map((part) => ({ ...part, matrix: multiply(upright("z"), part.matrix) }));
  const plates = contents
    .map((parts) => ({ parts, box: boundsOf(turned(parts)) }))
    .filter(({ box }) => Number.isFinite(box.min[0]));
  const moves = packInRows(plates.map(({ box }) => box));
  return plates.flatMap(({ parts }, at) => {
    // Rows are packed with y up. Heights above the bed are kept.
    const move = translation([moves[at][0], -moves[at][2], 0]);
    return parts.map((part) => ({ ...part, matrix: multiply(move, part.matrix) }));
  });
}
