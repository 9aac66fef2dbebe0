/** Lists of numbers in XML text, read straight into typed arrays. */

import { quote, RequestError } from "../../scene/errors.js";
import { claimMemory } from "../../scene/memory.js";
import { keyword, parseNumber, Scanner } from "../scanner.js";

const [SPACE, COMMA, MINUS, ZERO] = keyword(" ,-0");
const LARGE_BYTES = 1 << 16;
const LONG_LIST_BYTES = 256;

/** X3D puts commas between numbers. Elsewhere a comma is the decimal mark of the exporter's locale. */
export type Commas = "decimal" | "separate";

type Problem = (fault: string) => RequestError;

export function readDecimals<List extends Float32Array | Float64Array>(
  text: Uint8Array,
  List: new (length: number) => List,
  commas: Commas,
  problem: Problem,
): List {
  const scanner = new Scanner(commas === "separate" ? withoutCommas(text) : text, true);
  const list = new List(countWords(scanner.bytes));
  if (list.byteLength > LARGE_BYTES) claimMemory(list.byteLength);
  try {
    for (let at = 0; at < list.length; at++) list[at] = scanner.number();
  } catch (error) {
    throw error instanceof RequestError ? notANumber(scanner.takeWord(), "a number", problem) : error;
  }
  return list;
}

export function readIntegers(text: Uint8Array, problem: Problem): Int32Array {
  const scanner = new Scanner(withoutCommas(text), true);
  const { bytes } = scanner;
  const list = new Int32Array(countWords(bytes));
  if (list.byteLength > LARGE_BYTES) claimMemory(list.byteLength);
  const { length } = bytes;
  for (let item = 0, at = 0; item < list.length; item++) {
    let byte = bytes[at];
    while (byte <= SPACE) byte = bytes[++at];
    const start = at;
    const isNegative = byte === MINUS;
    if (isNegative) at++;
    const first = at;
    let value = 0;
    for (; at < length; at++) {
      byte = bytes[at];
      if ((byte - ZERO) >>> 0 >= 10) break;
      value = (Math.imul(value, 10) + byte - ZERO) | 0;
    }
    if (at > first && at - first < 10 && (at === length || byte <= SPACE)) {
      list[item] = isNegative ? -value : value;
      if (at < length) at++;
      continue;
    }
    scanner.position = start;
    list[item] = unusualInteger(scanner.takeWord(), problem);
    at = scanner.position;
  }
  return list;
}

function unusualInteger(word: string, problem: Problem): number {
  const value = /^0x[\da-f]+$/i.test(word) ? Number(word) : (parseNumber(word) ?? Number.NaN);
  if (Number.isInteger(value) && value >= -(2 ** 31) && value < 2 ** 32) return value;
  throw notANumber(word, "a whole number of 32 bits", problem);
}

function notANumber(word: string, expected: string, problem: Problem): RequestError {
  if (/[.,]/.test(word) && expected === "a number" && parseNumber(word) !== undefined) {
    return problem(`has ${quote(word)}, so it mixes decimal commas and decimal points, or groups thousands`);
  }
  const note = /&\w+;/.test(word) ? ", and XML entities are not expanded" : "";
  return problem(`has ${quote(word)} where ${expected} should be${note}`);
}

function withoutCommas(text: Uint8Array): Uint8Array {
  if (Buffer.prototype.indexOf.call(text, COMMA) < 0) return text;
  const copy = new Uint8Array(text);
  for (let at = 0; at < copy.length; at++) if (copy[at] === COMMA) copy[at] = SPACE;
  return copy;
}

/** Four bytes at a time and without a branch, which words of uneven length would mispredict. */
function countWords(bytes: Uint8Array): number {
  const { length } = bytes;
  let count = 0;
  let at = 0;
  if (length >= LONG_LIST_BYTES) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, length);
    for (let before = 0; at + 4 <= length; at += 4) {
      const four = view.getInt32(at, true);
      // The lowest bit of each byte says whether that byte is above a space.
      const inWord = ((((four & 0x7f7f7f7f) + 0x5f5f5f5f) | four) >>> 7) & 0x01010101;
      count += Math.imul(inWord & ~((inWord << 8) | before), 0x01010101) >>> 24;
      before = inWord >>> 24;
    }
  }
  for (; at < length; at++) if (bytes[at] > SPACE && (at === 0 || bytes[at - 1] <= SPACE)) count++;
  return count;
}
