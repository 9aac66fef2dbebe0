import { type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import { quote, RequestError } from "./errors.js";
import { MAX_JSON_DEPTH, MAX_JSON_NODES } from "./limits.js";

export type JsonObject = Record<string, unknown>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `subject` starts the sentence of an error, as in "The scene". */
export function parseJson(text: string, subject: string): unknown {
  checkStructure(text, subject);
  try {
    return JSON.parse(text);
  } catch {
    throw new RequestError("invalid_request", `${subject} is not valid JSON${locateSyntaxError(text)}.`);
  }
}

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
}

function endOfString(text: string, start: number): number {
  let i = start + 1;
  while (i < text.length && text.charCodeAt(i) !== QUOTE) i += text.charCodeAt(i) === BACKSLASH ? 2 : 1;
  return i;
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
