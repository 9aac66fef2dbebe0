import { RequestError } from "../../scene/errors.js";
import { keyword, Scanner } from "../scanner.js";

const [PLUS, COMMA, MINUS, POINT, ZERO, LOWER_E, UPPER_E] = keyword("+,-.0eE");
const POWERS_OF_TEN = Float64Array.from({ length: 64 }, (_, power) => Number(`1e${power}`));
const MAX_PLAIN_BYTES = 40;

/** A whole number written as up to nine digits, or else -1. */
export function plainInteger(bytes: Uint8Array, start: number, end: number): number {
  if (end === start || end - start > 9) return -1;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return -1;
    value = (value * 10 + digit) | 0;
  }
  return value;
}

/** Reads decimals in their usual spellings, and notes which decimal marks it has met. */
export class DecimalReader {
  hasPoint = false;
  hasComma = false;

  /** NaN for any other spelling. `bytes[end]` must be no part of a number. */
  read(bytes: Uint8Array, start: number, end: number): number {
    const isNegative = bytes[start] === MINUS;
    const first = isNegative ? start + 1 : start;
    let at = first;
    let mantissa = 0;
    let power = 0;
    for (; (bytes[at] - ZERO) >>> 0 < 10; at++) mantissa = mantissa * 10 + (bytes[at] - ZERO);
    if (at === first || end - start > MAX_PLAIN_BYTES) return Number.NaN;
    if (bytes[at] === POINT || bytes[at] === COMMA) {
      if (bytes[at] === POINT) this.hasPoint = true;
      else this.hasComma = true;
      for (at++; (bytes[at] - ZERO) >>> 0 < 10; at++, power--) mantissa = mantissa * 10 + (bytes[at] - ZERO);
    }
    if (at < end) power += exponent(bytes, at, end);
    if (!(Math.abs(power) < POWERS_OF_TEN.length)) return Number.NaN;
    const value = power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power];
    return isNegative ? -value : value;
  }
}

function exponent(bytes: Uint8Array, at: number, end: number): number {
  const sign = bytes[at + 1];
  const size = plainInteger(bytes, sign === MINUS || sign === PLUS ? at + 2 : at + 1, end);
  if (size < 0 || (bytes[at] !== LOWER_E && bytes[at] !== UPPER_E)) return Number.NaN;
  return sign === MINUS ? -size : size;
}

/** Numbers between spaces, in every spelling that the text formats allow. Undefined if there is anything else. */
export function parseNumbers(text: string): number[] | undefined {
  const scanner = new Scanner(Buffer.from(text));
  const numbers: number[] = [];
  try {
    while (scanner.hasWord()) numbers.push(scanner.number());
  } catch (error) {
    if (error instanceof RequestError) return undefined;
    throw error;
  }
  return numbers;
}
