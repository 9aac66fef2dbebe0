/** Bounds on a glTF's JSON, where two bytes of text, or far less in a zip, can stand for a kilobyte of objects. */

import { checkCount } from "../../parsing/problems.js";
import { isJsonObject, type JsonObject } from "../../scene/json.js";

/** V8 ends the whole process on an array that is too long for it. */
const MAX_VALUES = 20_000_000;

/** The lists whose entries grow the most when their defaults are filled in, or whose names go back to the caller. */
const MAX_ENTRIES = { nodes: 1_000_000, materials: 200_000, animations: 50_000, cameras: 50_000, variants: 50_000 };

/** The limit on copies of nodes that have several parents, which the specification forbids. */
export const MAX_REPEATED_NODES = 100_000;

/** Counts commas, so that nothing has to be parsed. */
export function checkValueCount(text: string): void {
  if (text.length <= MAX_VALUES) return;
  let count = 1;
  for (let at = text.indexOf(","); at >= 0 && count <= MAX_VALUES; at = text.indexOf(",", at + 1)) count++;
  checkCount(count, MAX_VALUES, "values in the glTF's JSON", "Keep bulk data in buffers.");
}

export function checkListSizes(json: JsonObject): void {
  const { KHR_materials_variants: holder } = isJsonObject(json.extensions) ? json.extensions : ({} as JsonObject);
  const lists: JsonObject = { ...json, variants: isJsonObject(holder) && holder.variants };
  for (const [name, limit] of Object.entries(MAX_ENTRIES)) {
    const list = lists[name];
    if (Array.isArray(list)) checkCount(list.length, limit, name, "Merge them, or leave out those that are not used.");
  }
}
