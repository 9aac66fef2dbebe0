import { decodeHead } from "../../parsing/bytes.js";
import { asciiCompatible } from "../../scene/text.js";

export const KEYWORD = /^(?:ST|[CN4]){0,5}OFF/i;

const [LF, CR, SPACE, HASH] = Buffer.from("\n\r #");
const TAIL_BYTES = 4096;

export function isOff(bytes: Uint8Array): boolean {
  const text = withoutComments(decodeHead(bytes));
  return KEYWORD.test(text) && /^\s*(\d|BINARY|$)/i.test(text.replace(KEYWORD, ""));
}

/** The keyword is optional. The counts must then match the lines, and the last be a face, as in no list of points. */
export function resemblesOff(bytes: Uint8Array): boolean {
  const counts = /^(\d+)[ \t]+(\d+)([ \t]+\d+)?[ \t]*[\r\n]/.exec(withoutComments(decodeHead(bytes)));
  if (!counts) return false;
  const [vertices, faces] = [Number(counts[1]), Number(counts[2])];
  const text = asciiCompatible(bytes);
  const tail = withoutComments(Buffer.from(text.subarray(-TAIL_BYTES)).toString("latin1"));
  const [size, ...rest] = (tail.split(/[\r\n]/).pop() ?? "").trim().split(/\s+/).map(Number);
  const corners = rest.slice(0, size).filter((index) => Number.isInteger(index) && index >= 0 && index < vertices);
  return faces > 0 && size >= 3 && corners.length === size && countLines(text) === 1 + vertices + faces;
}

/** Those that hold more than a comment. */
export function countLines(text: Uint8Array): number {
  let count = 0;
  let isAtStart = true;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === LF || text[at] === CR) isAtStart = true;
    else if (isAtStart && text[at] > SPACE) {
      isAtStart = false;
      if (text[at] !== HASH) count++;
    }
  }
  return count;
}

function withoutComments(text: string): string {
  return text.replace(/#.*/g, "").trim();
}
