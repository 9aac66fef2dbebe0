/** Parts that several operations share. */
import type { ErrorCode } from "../../scene/errors.js";
import { headers } from "./headers.js";
import { schemaRef } from "./shapes.js";

type HeaderNames = Parameters<typeof headers>;

/** The errors of every route that checks a key and the rate limit. */
export const ACCESS_ERRORS: ErrorCode[] = ["unauthorized", "rate_limited", "internal_error", "overloaded"];

/** The errors of every route that reads a model. */
export const MODEL_ERRORS: ErrorCode[] = [
  ...ACCESS_ERRORS,
  "invalid_request",
  "forbidden_source",
  "not_found",
  "limit_exceeded",
  "unknown_format",
  "unreadable_model",
  "empty_model",
  "missing_file",
  "source_failed",
  "deadline_exceeded",
];

export function jsonResponse(description: string, schema: string, values: object, ...names: HeaderNames): object {
  const examples = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }]));
  const content = { "application/json": { schema: schemaRef(schema), examples } };
  return { description, headers: headers(...names), content };
}

export function textResponse(description: string, ...types: string[]): object {
  const content = Object.fromEntries(types.map((type) => [type, { schema: { type: "string" } }]));
  return { description, headers: headers(), content };
}

export function pictureResponse(...names: HeaderNames): object {
  const image = { schema: { type: "string", format: "binary" } };
  return {
    description: "The picture, in the format that the options ask for.",
    headers: headers("Server-Timing", "Shadeline-Warnings", ...names),
    content: { "image/png": image, "image/webp": image, "image/jpeg": image, "image/gif": image },
  };
}
