import { closest, distance } from "fastest-levenshtein";
import { z } from "zod";
import { quote, shorten } from "../errors.js";
import { MAX_REPORTED_ERRORS } from "../limits.js";
import type { Vec3 } from "../model.js";

/** Other tools' names for our keys, which no spelling distance would find. */
const SYNONYMS = new Map(Object.entries({ size: "width", resolution: "width", w: "width", h: "height" }));

/** An object that refuses unknown keys. The issue's message has one line for each such key, in order. */
export function closedObject<Shape extends z.ZodRawShape>(shape: Shape) {
  const known = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys
            .slice(0, MAX_REPORTED_ERRORS)
            .map((key) => describeUnknownKey(key, known))
            .join("\n")
        : undefined,
  });
}

function describeUnknownKey(key: string, known: string[]): string {
  const typed = shorten(key).toLowerCase();
  const synonym = known.find((each) => each === SYNONYMS.get(typed));
  const nearest = synonym ?? closest(typed, known);
  const isNear = synonym !== undefined || distance(typed, nearest.toLowerCase()) <= Math.max(2, typed.length / 3);
  const advice = isNear ? `Did you mean "${nearest}"?` : `The keys here are ${known.join(", ")}.`;
  return `Unknown key ${quote(key)}. ${advice}`;
}

/** Reports a fault that only shows when keys are seen together. */
export function refuse(context: z.RefinementCtx, path: string | PropertyKey[], message: string): void {
  context.addIssue({ code: "custom", path: typeof path === "string" ? [path] : path, message });
}

/** Refuses each of `keys` that is present, because it would have no effect. */
export function refuseKeys<T>(context: z.RefinementCtx, value: T, keys: (keyof T & string)[], message: string): void {
  for (const key of keys) if (value[key] !== undefined) refuse(context, key, message);
}

export const positive = z.number().positive();

export const vec3 = z.tuple([z.number(), z.number(), z.number()], { error: "Expected three numbers, as [x, y, z]." });

export const direction = vec3.refine((v) => v.some((x) => x !== 0), "A direction cannot be [0, 0, 0].");

export function oneOrThree(item: z.ZodNumber) {
  return z
    .union([item, z.tuple([item, item, item])], { error: "Expected one number, or three as [x, y, z]." })
    .transform((value): Vec3 => (typeof value === "number" ? [value, value, value] : value));
}

export const upAxis = z.enum(["x", "y", "z", "-x", "-y", "-z"]);

export const nameOrIndex = z.union([z.string().min(1), z.int().min(0)], {
  error: "Expected a name, or an index counted from 0.",
});

export const plate = z.union([z.int().min(1), z.enum(["all"])], {
  error: 'Expected the number of a plate, counted from 1, or "all".',
});

export const creaseAngle = z.number().min(0).max(180);

export const repairTJunctions = z.boolean().optional().describe("Wins over the scene's repairTJunctions.");

type ItemKind = "number" | "index";

export interface Fault {
  path: number[];
  message: string;
}

export const INDEX_SHAPE = { type: "integer", minimum: 0 };

/** A flat array of any length. One loop checks it: zod takes many times as long over millions of items. */
export function flatArray(kind: ItemKind, groupSize: number) {
  const items = kind === "index" ? INDEX_SHAPE : { type: "number" };
  return checkedArray<number>(items, (value) => findFault(value, kind, groupSize));
}

/** An array that `find` checks. `items` is the JSON Schema of one item. */
export function checkedArray<Item>(items: object, find: (value: unknown) => Fault | undefined) {
  const check = (value: unknown, context: z.RefinementCtx): void => {
    const fault = find(value);
    if (fault) context.addIssue({ code: "custom", ...fault, continue: false });
  };
  return z.unknown().superRefine(check).meta({ type: "array", items }) as z.ZodType<Item[], Item[]>;
}

export function findFault(value: unknown, kind: ItemKind, groupSize: number): Fault | undefined {
  if (!Array.isArray(value)) return { path: [], message: "Expected a flat array of numbers." };
  const bad = kind === "index" ? findNonIndex(value) : findNonNumber(value);
  if (bad >= 0) {
    const expected = kind === "index" ? "a whole number, 0 or more" : "a finite number";
    return {
      path: [bad],
      message: `Expected ${expected}.${Array.isArray(value[bad]) ? " The array must be flat." : ""}`,
    };
  }
  if (value.length % groupSize === 0) return undefined;
  return { path: [], message: `Expected a multiple of ${groupSize} numbers, not ${value.length}.` };
}

function findNonNumber(values: unknown[]): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

function findNonIndex(values: unknown[]): number {
  for (let i = 0; i < values.length; i++) if (!Number.isInteger(values[i]) || (values[i] as number) < 0) return i;
  return -1;
}
