import { z } from "zod";
import { fieldError, quote, shorten } from "../scene/errors.js";
import { isJsonObject, type JsonObject, parseJson } from "../scene/json.js";
import { sceneSchema } from "../scene/schema.js";

export type Query = Record<string, string | string[]>;

export type JsonSchema = z.core.JSONSchema.JSONSchema;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INDEX = /^(0|[1-9]\d{0,8})$/;
const BOOLEANS = new Map(Object.entries({ true: true, false: false, 1: true, 0: false }));

let described: JsonSchema | undefined;

/** The scene's JSON Schema. Made on first use, since that takes a while. */
export function sceneJsonSchema(): JsonSchema {
  described ??= z.toJSONSchema(sceneSchema, { io: "input" });
  return described;
}

export function isOption(name: string): boolean {
  return shapesAt(name.split(".")).length > 0;
}

/** Lays the query's options over a scene that is not yet checked. */
export function applyQuery(scene: JsonObject, query: Query): void {
  // `camera` goes before `camera.fov`, whatever their order in the URL.
  for (const name of Object.keys(query).sort()) {
    setOption(scene, name, coerce(name, onlyValue(name, query[name])));
  }
}

function onlyValue(name: string, given: string | string[]): string {
  const [first = "", other] = new Set([given].flat());
  if (other === undefined) return first;
  throw fieldError(shorten(name), `Given as both ${quote(first)} and ${quote(other)}. Give it once.`);
}

/** Text that does not fit stays text, and the schema then says what is wrong with it. */
function coerce(name: string, text: string): unknown {
  const shapes = shapesAt(name.split("."));
  const types = shapes.flatMap((shape) => shape.type);
  const trimmed = text.trim();
  const takes = (...wanted: string[]) => types.some((type) => wanted.includes(type ?? ""));
  // Where a name may stand too, "007" and "1.5" are names.
  if (takes("number", "integer") && (takes("string") ? INDEX : DECIMAL).test(trimmed)) return Number(trimmed);
  if (takes("array", "object") && /^[[{]/.test(trimmed)) return parseJson(trimmed, `The query's ${quote(name)}`);
  if (takes("boolean")) return BOOLEANS.get(trimmed.toLowerCase()) ?? text;
  if (shapes.some(isListOfNames)) return trimmed.split(/[\s,]+/).filter(Boolean);
  return text;
}

function isListOfNames({ items }: JsonSchema): boolean {
  return isJsonObject(items) && items.enum !== undefined;
}

function shapesAt(path: string[]): JsonSchema[] {
  const child = ({ properties = {} }: JsonSchema, key: string) =>
    Object.hasOwn(properties, key) ? alternatives(properties[key] as JsonSchema) : [];
  return path.reduce((shapes, key) => shapes.flatMap((shape) => child(shape, key)), [sceneJsonSchema()]);
}

export function alternatives(shape: JsonSchema): JsonSchema[] {
  return (shape.anyOf ?? shape.oneOf)?.flatMap(alternatives) ?? [shape];
}

/** The object that a short form stands for, so that `environment=soft&environment.rotation=90` works. */
function spellOut(name: string, value: unknown): unknown {
  if (name === "turntable" && value === true) return {};
  return name === "environment" && typeof value === "string" && value !== "none" ? { preset: value } : value;
}

/** Merges options, with `own` winning. As with dotted names, objects merge key by key, and the rest is replaced. */
export function mergeOptions(own: JsonObject, under: JsonObject): JsonObject {
  const merged = { ...under, ...own };
  for (const [key, value] of Object.entries(under)) {
    const [above, below] = [own[key], spellOut(key, value)];
    if (isJsonObject(above) && isJsonObject(below)) merged[key] = mergeOptions(above, below);
  }
  return merged;
}

function setOption(scene: JsonObject, name: string, value: unknown): void {
  const path = name.split(".");
  if (path.includes("__proto__")) throw fieldError(shorten(name), 'Unknown key "__proto__".');
  let holder = scene;
  for (const [depth, key] of path.slice(0, -1).entries()) {
    if (!Object.hasOwn(holder, key)) holder[key] = {};
    const parent = path.slice(0, depth + 1);
    const next = spellOut(parent.join("."), holder[key]);
    const shapes = shapesAt(parent);
    if (!isJsonObject(next) || (shapes.length > 0 && shapes.every((shape) => shape.type !== "object"))) {
      const message = `${quote(parent.join("."))} has no keys to set. Give its whole value; write an array as JSON.`;
      throw fieldError(shorten(name), message);
    }
    holder[key] = next;
    holder = next;
  }
  holder[path[path.length - 1]] = value;
}
