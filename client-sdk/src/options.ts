/** Options travel in the query or in the scene, and mean the same in both. */
import { isObject, type JsonObject } from "./json.js";

/** Well under the 8 KiB request line that proxies commonly allow. */
const MAX_QUERY_LENGTH = 2000;

/** Dotted names, so that an option replaces one key of the body's object and not all of it. */
function leaves(options: JsonObject, prefix = ""): [string, unknown][] {
  return Object.entries(options).flatMap(([key, value]): [string, unknown][] =>
    isObject(value) && Object.keys(value).length > 0 ? leaves(value, `${prefix}${key}.`) : [[prefix + key, value]],
  );
}

/** URLSearchParams escapes all that a URL parser would, so the text is sent as it is. */
export function toQuery(options: JsonObject): string {
  const spell = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
  return String(new URLSearchParams(leaves(options).map(([name, value]) => [name, spell(value)])));
}

/** In a query, a name made of digits would be an index, null a word, and an empty object would replace the body's. */
export function fitsInQuery(options: JsonObject): boolean {
  const isMisread = (value: unknown): boolean =>
    value === null || isObject(value) || (typeof value === "string" && /^\s*\d+\s*$/.test(value));
  return !leaves(options).some(([, value]) => isMisread(value)) && toQuery(options).length <= MAX_QUERY_LENGTH;
}

/** Lays options over a scene as the server lays dotted names: objects key by key, and all else whole. */
export function layOver(scene: JsonObject, options: JsonObject): JsonObject {
  const laid = Object.entries(options).map(([key, value]) => {
    const below = spellOut(key, scene[key]);
    return [key, isObject(value) && isObject(below) ? layOver(below, value) : value];
  });
  return { ...scene, ...Object.fromEntries(laid) };
}

function spellOut(key: string, value: unknown): unknown {
  return key === "environment" && typeof value === "string" && value !== "none" ? { preset: value } : value;
}
