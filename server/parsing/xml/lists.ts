/** Lists of numbers in XML text, read straight into typed arrays. */

import { quote, RequestError } from "../../scene/errors.js";
import { claimMemory } from "../../scene/memory.js";
import { keyword, parseNumber, Scanner } from "../scanner.js";

const [SPACE, COMMA, MINUS, ZERO] = keyword(" ,-0");
const LARGE_BYTES = 1 << 16;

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
  for (let item = 0, at = 0; item < list.length; item++) {
    while (bytes[at] <= SPACE) at++;
    const start = at;
    const isNegative = bytes[at] === MINUS;
    if (isNegative) at++;
    const first = at;
    let value = 0;
    for (; at < bytes.length && (bytes[at] - ZERO) >>> 0 < 10; at++) value = (value * 10 + bytes[at] - ZERO) | 0;
    if (at > first && at - first < 10 && (at === bytes.length || bytes[at] <= SPACE)) {
      list[item] = isNegative ? -value : value;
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
  if (!text.includes(COMMA)) return text;
  const copy = new Uint8Array(text);
  for (let at = 0; at < copy.length; at++) if (copy[at] === COMMA) copy[at] = SPACE;
  return copy;
}

/** Without a branch, which words of uneven length would mispredict. */
function countWords(bytes: Uint8Array): number {
  let count = 0;
  let wasInWord = 0;
  for (let at = 0; at < bytes.length; at++) {
    const isInWord = (SPACE - bytes[at]) >>> 31;
    count += isInWord & ~wasInWord;
    wasInWord = isInWord;
  }
  return count;
}
