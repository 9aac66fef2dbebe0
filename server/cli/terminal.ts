import { RequestError } from "../scene/errors.js";

/** Control characters, line separators and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Spells out what a terminal would obey. The escapes are JSON's, so a line of JSON keeps its meaning. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

let stdout: NodeJS.WriteStream | undefined;
let stderr: NodeJS.WriteStream | undefined;

/** Opened on first use, which takes Node several milliseconds. A closed pipe, as with `| head`, is not an error. */
export function standardOutput(): NodeJS.WriteStream {
  stdout ??= process.stdout.on("error", (error: NodeJS.ErrnoException) =>
    error.code === "EPIPE" ? process.exit() : fail(error),
  );
  return process.stdout;
}

export function standardError(): NodeJS.WriteStream {
  stderr ??= process.stderr.on("error", () => {});
  return process.stderr;
}

export function showsProgress(): boolean {
  return standardError().isTTY && process.env.TERM !== "dumb";
}

/** One line on standard error, since standard output may be a picture. */
export function printLine(line: string): void {
  standardError().write(`${printable(line)}\n`);
}

export function describeError(error: unknown): string {
  if (error instanceof RequestError && error.errors && error.errors.length > 1) {
    return error.errors.map(({ path, message }) => `${path}: ${message}`).join(" ");
  }
  return error instanceof Error ? error.message : String(error);
}

export function fail(error: unknown): never {
  printLine(`error: ${describeError(error)}`);
  process.exit(1);
}

/** Left to end by itself, Node would finish its background compiling and take its heap apart. */
export function exitIfWritten(): void {
  if (!stdout?.writableLength && !stderr?.writableLength) process.exit();
}
