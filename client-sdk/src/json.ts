import { invalid } from "./error.js";

export type JsonObject = Record<string, unknown>;

/** Far deeper than any scene. */
const MAX_DEPTH = 32;

/** By tag, since `instanceof` fails for a value from a frame or a test runner's sandbox. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function isObject(value: unknown): value is JsonObject {
  return kindOf(value) === "Object";
}

/** A copy that JSON carries unchanged: typed arrays become arrays, and keys that are undefined go. */
export function toPlain(name: string, value: unknown): JsonObject {
  if (!isObject(value)) throw invalid(name, `Expected an object, not ${kindOf(value)}.`);
  return copy(value, []) as JsonObject;
}

function copy(value: unknown, path: (string | number)[]): unknown {
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) return value;
  if (path.length > MAX_DEPTH)
    throw invalid(formatPath(path.slice(0, 4)), "This holds itself, or is nested too deeply.");
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) {
    return copyList(value as ArrayLike<unknown>, path);
  }
  if (isObject(value)) {
    const given = Object.entries(value).filter(([, item]) => item !== undefined);
    return Object.fromEntries(given.map(([key, item]) => [key, copy(item, [...path, key])]));
  }
  if (typeof value === "number") throw invalid(formatPath(path), `Expected a finite number, not ${value}.`);
  throw invalid(formatPath(path), `Expected a value that JSON can hold, not ${kindOf(value)}.`);
}

function copyList(list: ArrayLike<unknown>, path: (string | number)[]): unknown[] {
  const items = new Array<unknown>(list.length);
  for (let at = 0; at < list.length; at++) {
    const item = list[at];
    items[at] = Number.isFinite(item) ? item : copy(item, [...path, at]);
  }
  return items;
}

function formatPath(path: (string | number)[]): string {
  return path.map((step, at) => (typeof step === "number" ? `[${step}]` : at > 0 ? `.${step}` : step)).join("");
}
