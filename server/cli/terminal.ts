import { RequestError } from "../scene/errors.js";

/** Control characters, line separators and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Spells out what a terminal would obey. The escapes are JSON's, so a line of JSON keeps its meaning. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function showsProgress(): boolean {
  return process.stderr.isTTY && process.env.TERM !== "dumb";
}

/** One line on standard error, since standard output may be a picture. */
export function printLine(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function describeError(error: unknown): string {
  if (error instanceof RequestError && error.errors && error.errors.length > 1) {
    return error.errors.map(({ path, message }) => `${path}: ${message}`).join(" ");
  }
  return error instanceof Error ? error.message : String(error);
}
