/**
 * Makes JSON fit its schema, whatever the schema is. A value that does not fit is converted if its meaning is plain, and
 * otherwise removed, so that its default applies. If it is required, what holds it is removed in turn.
 */

import { z } from "zod";
import { quote } from "../../scene/errors.js";
import { isJsonObject, type JsonObject } from "../../scene/json.js";
import { type Faults, formatPath, type Path } from "./faults.js";

const essentials = new WeakSet<z.ZodType>();
const unindexedLists = new WeakSet<z.ZodType>();
const colorsWithAlpha = new WeakSet<z.ZodType>();

function marker(marked: WeakSet<z.ZodType>) {
  return <Schema extends z.ZodType>(schema: Schema): Schema => {
    marked.add(schema);
    return schema;
  };
}

/** Marks a key that says how bytes are decoded. A bad value does not get the default, which would decode noise. */
export const essential = marker(essentials);
/** A list whose entries nothing refers to by position, so that a bad one can be taken out. */
export const unindexed = marker(unindexedLists);
/** Three numbers stand for an opaque colour. */
export const withAlpha = marker(colorsWithAlpha);

/** The innermost value that does not fit. */
class Mismatch {
  constructor(
    readonly path: Path,
    readonly value: unknown,
  ) {}
}

/** Changes `json` in place. Every key of `schema` must be optional, so that the result always fits. */
export function repair(schema: z.ZodObject, json: JsonObject, faults: Faults): void {
  new Repairer(faults).repairObject(json, Object.entries(schema.shape), []);
}

class Repairer {
  constructor(private readonly faults: Faults) {}

  repairObject(object: JsonObject, keys: [string, z.ZodType][], path: Path): JsonObject | Mismatch {
    for (const [key, schema] of keys) {
      if (schema.validate(object[key])) continue;
      const place = [...path, key];
      const result = this.repairValue(schema, object[key], place);
      if (result instanceof Mismatch) {
        if (!schema.validate(undefined) || (essentials.has(schema) && !meansNone(object[key]))) return result;
        this.report(result, place);
        delete object[key];
      } else object[key] = result;
    }
    return object;
  }

  private repairArray(array: unknown[], schema: z.ZodArray, path: Path): unknown[] | Mismatch {
    const element = schema.element as z.ZodType;
    const hasDefault = element.validate(undefined);
    const kept: unknown[] = [];
    for (const [index, item] of array.entries()) {
      const result = element.validate(item) ? item : this.repairValue(element, item, [...path, index]);
      if (result instanceof Mismatch) {
        if (!hasDefault && !unindexedLists.has(schema)) return result;
        this.report(result, [...path, index]);
        if (hasDefault) kept.push(undefined);
      } else kept.push(result);
    }
    return schema.validate(kept) ? kept : new Mismatch(path, array);
  }

  /** For a value that does not fit. Gives one that does, or a `Mismatch`. */
  private repairValue(wrapped: z.ZodType, value: unknown, path: Path): unknown {
    const schema = unwrap(wrapped, value);
    if (schema instanceof z.ZodArray && Array.isArray(value)) return this.repairArray(value, schema, path);
    if (schema instanceof z.ZodObject && isJsonObject(value)) {
      return this.repairObject(value, Object.entries(schema.shape), path);
    }
    if (schema instanceof z.ZodRecord && isJsonObject(value)) {
      const keys = Object.keys(value).map((key): [string, z.ZodType] => [key, schema.valueType as z.ZodType]);
      return this.repairObject(value, keys, path);
    }
    const converted = convert(schema, value);
    if (converted === undefined || !schema.validate(converted)) return new Mismatch(path, value);
    this.faults.add(path, (where) => `${where} is ${describe(value)}, and is read as ${JSON.stringify(converted)}.`);
    return converted;
  }

  private report({ path, value }: Mismatch, removed: Path): void {
    this.faults.add(path, (where) => {
      const cause = value === undefined ? `${where} is missing` : `${where} cannot be ${describe(value)}`;
      return `${cause}, so ${removed.length === path.length ? "it" : formatPath(removed)} is ignored.`;
    });
  }
}

/** The schema without its default; of a union, the member that `value` names. */
function unwrap(schema: z.ZodType, value: unknown): z.ZodType {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault) {
    return unwrap(schema.unwrap() as z.ZodType, value);
  }
  if (!(schema instanceof z.ZodDiscriminatedUnion && isJsonObject(value))) return schema;
  const key = schema.def.discriminator;
  return (schema.options as z.ZodObject[]).find(({ shape }) => shape[key].validate(value[key])) ?? schema;
}

/** What the exporter probably meant. The caller checks that it fits. */
function convert(schema: z.ZodType, value: unknown): unknown {
  if (schema instanceof z.ZodTuple) {
    if (!Array.isArray(value)) return undefined;
    const numbers = value.slice(0, schema.def.items.length).map(toNumber);
    return colorsWithAlpha.has(schema) && numbers.length === 3 ? [...numbers, 1] : numbers;
  }
  if (typeof value === "object") return undefined;
  if (schema instanceof z.ZodBoolean) return BOOLEANS.get(String(value).toLowerCase());
  if (schema instanceof z.ZodArray) return typeof value === "number" ? [value] : undefined;
  if (schema instanceof z.ZodEnum) return String(value).toUpperCase();
  return toNumber(value);
}

const BOOLEANS = new Map(Object.entries({ true: true, 1: true, false: false, 0: false }));

function toNumber(value: unknown): unknown {
  return typeof value === "string" && value.trim() !== "" ? Number(value) : value;
}

function meansNone(value: unknown): boolean {
  return value === null || value === -1 || (isJsonObject(value) && Object.keys(value).length === 0);
}

/** A matrix. */
const LONGEST_TUPLE = 16;

function describe(value: unknown): string {
  if (Array.isArray(value)) {
    // If a list has the right length, the fault is in its items.
    const stray = value.slice(0, LONGEST_TUPLE).find((item) => !Number.isFinite(item) && !Array.isArray(item));
    return `a list of ${value.length}${stray === undefined ? "" : ` that holds ${describe(stray)}`}`;
  }
  if (isJsonObject(value)) return "an object";
  return typeof value === "string" ? quote(value) : String(value);
}
