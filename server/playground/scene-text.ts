/** Reads a scene's JSON, and finds places in it. */
import { findNodeAtLocation, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import type { Scene } from "./sdk.js";

export interface Span {
  offset: number;
  length: number;
}

export interface Diagnostic {
  place: string;
  message: string;
  /** Absent when the fault is in an option that the text does not hold. */
  span?: Span;
}

const SYNTAX_MESSAGES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  CommaExpected: "Expected a comma before this.",
  ColonExpected: "Expected a colon after the key.",
  ValueExpected: "Expected a value. JSON allows no comma after the last item.",
  PropertyNameExpected: "Expected a key in double quotes. JSON allows no comma after the last one.",
  CloseBraceExpected: 'Expected a closing "}".',
  CloseBracketExpected: 'Expected a closing "]".',
  EndOfFileExpected: "Expected nothing after the scene's closing brace.",
  InvalidCommentToken: "JSON has no comments.",
  InvalidSymbol: "This is not JSON. Keys and words go in double quotes.",
  InvalidNumberFormat: "This is not a JSON number.",
  UnexpectedEndOfNumber: "The number is cut short.",
  UnexpectedEndOfString: "The text has no closing quote.",
};

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

export function readScene(text: string): { scene: Scene } | { problem: Diagnostic } {
  try {
    const scene: unknown = JSON.parse(text.trim() ? text : "{}");
    if (typeof scene === "object" && scene !== null && !Array.isArray(scene)) return { scene };
    return { problem: atLine(text, { offset: 0, length: text.length }, "A scene is an object, in braces.") };
  } catch (thrown) {
    const errors: ParseError[] = [];
    parseTree(text, errors, { disallowComments: true });
    const [first] = errors;
    const message = first && SYNTAX_MESSAGES[printParseErrorCode(first.error)];
    return { problem: atLine(text, first ?? { offset: 0, length: 0 }, message ?? (thrown as Error).message) };
  }
}

function atLine(text: string, { offset, length }: Span, message: string): Diagnostic {
  return { place: `Line ${lineAt(text, offset)}`, message, span: { offset, length } };
}

/** Where a path such as `objects[0].geometry` is. For a missing key, the nearest thing that would hold it. */
export function findPath(text: string, path: string): Span | undefined {
  const root = parseTree(text);
  const steps = [...path.matchAll(/\[(\d+)\]|[^.[]+/g)].map(([key, index]) => (index ? Number(index) : key));
  for (; root && steps.length > 0; steps.pop()) {
    const node = findNodeAtLocation(root, steps);
    if (!node) continue;
    const { offset, length } = node.parent?.type === "property" ? node.parent : node;
    return { offset, length };
  }
  return undefined;
}
