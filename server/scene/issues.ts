/** Turns zod's issues into the errors that callers see. */
import type { z } from "zod";
import { type FieldError, quote, RequestError, shorten } from "./errors.js";
import { MAX_REPORTED_ERRORS } from "./limits.js";

/** Replaces zod's wording where it leaves out what was received. */
export const issueMessage: z.core.$ZodErrorMap = (issue) => {
  if (issue.code === "invalid_value") {
    return `Expected one of ${issue.values.join(", ")}, not ${describeValue(issue.input)}.`;
  }
  if (issue.code === "invalid_union" && Array.isArray(issue.options)) {
    return `Expected one of ${issue.options.join(", ")}.`;
  }
  if (issue.code !== "invalid_type") return undefined;
  const expected = EXPECTED[issue.expected] ?? `a ${issue.expected}`;
  if (issue.input === undefined) return `Missing. Expected ${expected}.`;
  return `Expected ${expected}, not ${describeValue(issue.input)}.`;
};

const EXPECTED: Record<string, string> = {
  int: "a whole number",
  object: "an object",
  array: "an array",
  boolean: "true or false",
};

function describeValue(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function invalidScene(issues: z.core.$ZodIssue[]): RequestError {
  // A mistyped key also shows as a missing one, and the typo is the more useful of the two.
  const errors = issues
    .toSorted((a, b) => Number(b.code === "unrecognized_keys") - Number(a.code === "unrecognized_keys"))
    .slice(0, MAX_REPORTED_ERRORS)
    .flatMap(toFieldErrors)
    .slice(0, MAX_REPORTED_ERRORS);
  const [{ path, message }] = errors;
  const more = errors.length > 1 ? ' See "errors" for more.' : "";
  return new RequestError("invalid_request", `${path}: ${message}${more}`, errors);
}

function toFieldErrors(issue: z.core.$ZodIssue): FieldError[] {
  // Where an object is one of the choices and was given, what is wrong inside it is the useful part.
  const inside = issue.code === "invalid_union" && issue.errors.find((choice) => choice.some(isAboutKey));
  if (inside) return inside.flatMap((each) => toFieldErrors({ ...each, path: [...issue.path, ...each.path] }));
  if (issue.code !== "unrecognized_keys") {
    return [{ path: formatPath(issue.path), message: issue.message.replace(/(?<![.?])$/, ".") }];
  }
  return issue.message.split("\n").map((message, i) => ({ path: formatPath([...issue.path, issue.keys[i]]), message }));
}

function isAboutKey({ code, path }: z.core.$ZodIssue): boolean {
  return code === "unrecognized_keys" || typeof path[0] === "string";
}

function formatPath(path: PropertyKey[]): string {
  const steps = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${shorten(String(key))}`));
  return steps.join("").replace(/^\./, "");
}
