import { signature, textHead } from "../../parsing/bytes.js";
import { asciiCompatible } from "../../scene/text.js";

const [LF, CR, SPACE, SEMICOLON] = [10, 13, 32, 59];
/** Macros and titles may come before the first command, but not pages of other text. */
const MAX_FOREIGN_LINES = 64;
const COMMAND =
  /^(N\d+\s*)?(G\d{1,3}(\.\d)?\s*([XYZEFIJ]\s*[-+.\d]|[A-Z]?\s*($|[;(*]))|M\d{1,4}\s*($|[;(*]|[A-Z][-\d]))/i;
/** In lower case, `g1` may also name a group, so the lines of other formats end the search. */
const OTHER_FORMAT = /^(v[tn]?\s|f\s|solid|ply|[<[]|\{\s*("|$))/i;

export function isBinaryGcode(bytes: Uint8Array): boolean {
  return signature(bytes, 4) === "GCDE";
}

/** Looks past any number of comments, since thumbnails and settings can fill megabytes. */
export function isGcode(bytes: Uint8Array): boolean {
  if (isBinaryGcode(bytes)) return true;
  if (textHead(bytes) === undefined) return false;
  const text = asciiCompatible(bytes);
  for (let at = 0, foreign = 0; at < text.length && foreign <= MAX_FOREIGN_LINES; ) {
    while (text[at] <= SPACE) at++;
    const start = at;
    if (text[start] !== SEMICOLON) {
      const [line] = signature(text.subarray(start), 80).split(/[\r\n]/);
      if (COMMAND.test(line)) return true;
      if (OTHER_FORMAT.test(line)) return false;
      foreign++;
    }
    while (at < text.length && text[at] !== LF && text[at] !== CR) at++;
  }
  return false;
}
