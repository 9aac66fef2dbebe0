/** Reads what came back, which may be from a proxy and not from the server. */
import { fromProblem, ShadelineError } from "./error.js";
import { isObject, type JsonObject } from "./json.js";
import type { Picture, Problem } from "./types.js";

export interface Answer {
  status: number;
  headers: Headers;
  bytes: Picture["bytes"];
}

const QUOTED_BYTES = 200;

export function readPicture(answer: Answer): Picture {
  const { headers, bytes } = answer;
  const contentType = headers.get("content-type") ?? "";
  if (!contentType.startsWith("image/")) throw unexpected(answer);
  const warnings = parse(headers.get("shadeline-warnings") ?? "[]");
  if (!Array.isArray(warnings)) throw unexpected(answer);
  const stages = headers.get("server-timing") ?? "";
  const ms = (stage: string): number => Number(new RegExp(`(?:^|,) *${stage};dur=([\\d.]+)`).exec(stages)?.[1] ?? 0);
  const timing = { parse: ms("parse"), prepare: ms("prepare"), render: ms("render"), encode: ms("encode") };
  return { bytes, contentType, warnings, timing };
}

/** `key` is one that the server's answer always has. */
export function readJson<T>(answer: Answer, key: keyof T & string): T {
  const json = objectIn(answer);
  if (!(key in json)) throw unexpected(answer);
  return json as T;
}

export function readError(answer: Answer): ShadelineError {
  const json = objectIn(answer);
  if (typeof json.code !== "string" || typeof json.detail !== "string") return unexpected(answer);
  return fromProblem({ ...(json as Problem), status: answer.status }, retryAfterMs(answer));
}

function unexpected(answer: Answer): ShadelineError {
  const { status, bytes } = answer;
  const start = JSON.stringify(new TextDecoder().decode(bytes.subarray(0, QUOTED_BYTES)).replace(/\s+/g, " "));
  const message = `The answer (HTTP ${status}) is not Shadeline's. Check the base URL and any proxy. It starts ${start}.`;
  return new ShadelineError("unexpected_response", message, { status, retryAfterMs: retryAfterMs(answer) });
}

/** A date is measured by the sender's clock where that is given, as ours may differ. */
function retryAfterMs({ headers }: Answer): number | undefined {
  const value = headers.get("retry-after") ?? "";
  if (/^\d+(\.\d+)?$/.test(value)) return 1000 * Number(value);
  const wait = Date.parse(value) - (Date.parse(headers.get("date") ?? "") || Date.now());
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

function objectIn({ bytes }: Answer): JsonObject {
  const json = parse(new TextDecoder().decode(bytes));
  return isObject(json) ? json : {};
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
