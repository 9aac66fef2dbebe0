/** What the text and crate parsers both refuse, count or leave out. */

import { checkCount } from "../../parsing/problems.js";

const MAX_NESTING = 256;

/** Roughly what a prim, a property and a small value take on the heap. */
export const [PRIM_BYTES, PROPERTY_BYTES, ITEM_BYTES] = [1000, 400, 64];

export const UNREAD_SPLINES = "Animation splines are not read, so their attributes keep their default values.";
export const UNREAD_ARRAY_EDITS = "Array edits are not read, so their attributes keep their unedited values.";

export function checkNesting(depth: number): void {
  checkCount(depth, MAX_NESTING, "levels of nesting in a layer", "Flatten the hierarchy.");
}
