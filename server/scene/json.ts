import { type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import { quote, RequestError } from "./errors.js";
import { MAX_JSON_DEPTH, MAX_JSON_NODES } from "./limits.js";
import { claimMemory } from "./memory.js";

export type JsonObject = Record<string, unknown>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * `subject` starts the sentence of an error, as in "The scene".
 * If parsing fails, the text is passed through `repair` and tried again.
 */
export function parseJson(text: string, subject: string, repair?: (text: string) => string): unknown {
  checkStructure(text, subject);
  try {
    return JSON.parse(text);
  } catch {
    const repaired = repair?.(text) ?? text;
    if (repaired !== text) return parseJson(repaired, subject);
    throw new RequestError("invalid_request", `${subject} is not valid JSON${locateSyntaxError(text)}.`);
  }
}

/** Turns comments and trailing commas into spaces, so that an error keeps its line and column. */
export function withoutComments(text: string): string {
  const units = Buffer.from(text, "utf16le");
  const blank = (start: number, end: number): void => {
    for (let i = start; i < end; i++) if (!isLineEnd(text[i])) units.writeUInt16LE(SPACE, 2 * i);
  };
  let [last, beforeLast] = [-1, -1];
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code <= SPACE) continue;
    if (code === SLASH && (text[i + 1] === "/" || text[i + 1] === "*")) {
      const end = endOfComment(text, i);
      if (end < 0) break;
      blank(i, end);
      i = end - 1;
      continue;
    }
    const closes = code === CLOSE_ARRAY || code === CLOSE_OBJECT;
    if (closes && text[last] === "," && !"[{".includes(text[beforeLast])) blank(last, last + 1);
    beforeLast = last;
    last = i;
    if (code === QUOTE) i = endOfString(text, i);
  }
  return units.toString("utf16le");
}

/** Just past the comment, or −1 if it is never closed. */
function endOfComment(text: string, start: number): number {
  if (text[start + 1] === "*") {
    const close = text.indexOf("*/", start + 2);
    return close < 0 ? -1 : close + 2;
  }
  let end = start;
  while (end < text.length && !isLineEnd(text[end])) end++;
  return end;
}

function isLineEnd(character: string): boolean {
  return character === "\n" || character === "\r";
}

const [SPACE, SLASH] = Buffer.from(" /");
const [QUOTE, BACKSLASH, COLON, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\:[]{}');

/** Refuses, before anything is allocated, text that would take far more memory than its length suggests. */
function checkStructure(text: string, subject: string): void {
  let depth = 0;
  let nodes = 0;
  for (let i = 0; i < text.length && depth <= MAX_JSON_DEPTH; i++) {
    const code = text.charCodeAt(i);
    if (code === QUOTE) {
      i = endOfString(text, i);
      nodes++;
    } else if (code <= COLON) {
      // Digits and commas, nearly all of a mesh, leave here.
    } else if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
      depth++;
      nodes++;
    } else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) depth--;
  }
  if (depth > MAX_JSON_DEPTH) {
    throw new RequestError("limit_exceeded", `${subject} is nested more than ${MAX_JSON_DEPTH} levels deep.`);
  }
  if (nodes > MAX_JSON_NODES) {
    const detail = `${subject} has more than ${MAX_JSON_NODES} objects, arrays and strings. Use fewer, larger meshes.`;
    throw new RequestError("limit_exceeded", detail);
  }
  claimMemory(4 * text.length + 100 * nodes);
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(end - backslashes - 1) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return text.length;
}

/** JSON.parse gives no position for most faults on Node 20, so a second parser looks for the first one. */
function locateSyntaxError(text: string): string {
  let place = "";
  const onError = (code: ParseErrorCode, offset: number, length: number, line: number, column: number) => {
    const fault = printParseErrorCode(code)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    const where = offset < text.length ? `at ${quote(text.slice(offset, offset + length))}` : "where the text ends";
    place = `: line ${line + 1}, column ${column + 1}: ${fault} ${where}`;
    throw new SyntaxError(place);
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch {
    // Throwing is the only way to stop the visit.
  }
  return place;
}
