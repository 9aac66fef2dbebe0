/** The tokens of VRML and of X3D's classic encoding. The values of X3D's XML attributes are spelled in the same way. */

import { cutOff, unreadable } from "../../parsing/problems.js";
import { isDigit, keyword, parseNumber, Scanner } from "../../parsing/scanner.js";
import { quote, type RequestError } from "../../scene/errors.js";
import { claimMemory } from "../../scene/memory.js";
import { decodeText } from "../../scene/text.js";
import type { Numbers } from "./graph.js";

const [SPACE, QUOTE, HASH, PLUS, COMMA, MINUS, POINT, ZERO, BACKSLASH, LOWER_E] = keyword(' "#+,-.0\\e');
/** The first byte of a typeset minus in UTF-8. */
const TYPESET_MINUS = 0xe2;
const ENDS_WORD = new Uint8Array(256).fill(1, 0, SPACE + 1);
for (const byte of keyword('",#[]{}')) ENDS_WORD[byte] = 1;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const MAX_WORD_BYTES = 1024;
/** Up to this length a plain array is smaller than a typed one. */
const SHORT_LIST = 32;
const NUMBER_WORD = /^(true|false|nan|inf|infinity)$/i;
const DECIMAL_COMMAS = /(^|[\s[])(-?\d+,\d+\s+){2}-?\d+,\d/;

/** A comma separates numbers, so points written as "0,5 1,5 2,5" would be read as twice as many. */
export function hasDecimalCommas(text: string): boolean {
  return !text.includes(".") && DECIMAL_COMMAS.test(text);
}

export class Lexer extends Scanner {
  private list = new Float64Array(SHORT_LIST);

  /** Commas and comments count as spaces. */
  override hasWord(): boolean {
    const { bytes } = this;
    for (; this.position < bytes.length; this.position++) {
      const byte = bytes[this.position];
      if (byte === HASH) this.skipLine();
      else if (byte > SPACE && byte !== COMMA) return true;
    }
    this.position = bytes.length;
    return false;
  }

  /** Takes a bracket or brace if it is next. */
  take(mark: string): boolean {
    if (this.peek() !== mark.charCodeAt(0)) return false;
    this.position++;
    return true;
  }

  expect(mark: string): void {
    if (!this.take(mark)) throw this.unexpected(`"${mark}"`);
  }

  name(expected: string): string {
    if (ENDS_WORD[this.peek()]) throw this.unexpected(expected);
    return this.takeWord();
  }

  /** The next word, or nothing at a mark, without taking it. */
  peekWord(): string {
    if (ENDS_WORD[this.peek()]) return "";
    const start = this.position;
    const word = this.takeWord();
    this.position = start;
    return word;
  }

  atString(): boolean {
    return this.peek() === QUOTE;
  }

  string(): string {
    const { bytes } = this;
    const start = this.position + 1;
    let end = start;
    while (end < bytes.length && bytes[end] !== QUOTE) end += bytes[end] === BACKSLASH ? 2 : 1;
    if (end >= bytes.length) throw cutOff(`the string that starts on line ${this.line()} does not end`);
    this.position = end + 1;
    return decodeText(bytes.subarray(start, end)).replace(/\\(["\\])/g, "$1");
  }

  atNumber(): boolean {
    const byte = this.peek();
    if (isDigit(byte) || byte === MINUS || byte === POINT || byte === PLUS) return true;
    if (byte === TYPESET_MINUS) return this.peekWord()[0] === "\u2212";
    return "tfni".includes(String.fromCharCode(byte | 0x20)) && NUMBER_WORD.test(this.peekWord());
  }

  /** As many numbers and booleans as follow. */
  numbers(): Numbers {
    let count = 0;
    while (this.atNumber()) {
      if (count === this.list.length) {
        claimMemory(2 * this.list.byteLength);
        const longer = new Float64Array(2 * count);
        longer.set(this.list);
        this.list = longer;
      }
      this.list[count++] = this.number();
    }
    if (count > SHORT_LIST) return this.list.slice(0, count);
    const values = new Array<number>(count);
    for (let at = 0; at < count; at++) values[at] = this.list[at];
    return values;
  }

  checkDecimalMarks(): void {
    const text = decodeText(this.bytes.subarray(this.position, this.position + 400)).split("]")[0];
    if (!hasDecimalCommas(text)) return;
    throw unreadable("Coordinates are written with decimal commas, where this format needs decimal points.");
  }

  override number(): number {
    const { bytes, position } = this;
    const start = bytes[position] === MINUS ? position + 1 : position;
    let at = start;
    let point = -1;
    let mantissa = 0;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (isDigit(byte)) mantissa = 10 * mantissa + (byte - ZERO);
      else if (byte === POINT && point < 0) point = at;
      else break;
    }
    if (at - start === (point < 0 ? 0 : 1)) return this.spelledNumber();
    let power = point < 0 ? 0 : point + 1 - at;
    // C's "%e", as CAD programs write every number.
    const sign = bytes[at] === LOWER_E ? bytes[at + 1] : 0;
    if ((sign === PLUS || sign === MINUS) && isDigit(bytes[at + 2])) {
      let exponent = 0;
      for (at += 2; isDigit(bytes[at]); at++) exponent = 10 * exponent + (bytes[at] - ZERO);
      power += sign === PLUS ? exponent : -exponent;
    }
    const isWhole = at === bytes.length || (ENDS_WORD[bytes[at]] && bytes[at] !== HASH);
    if (!isWhole || Math.abs(power) >= POWERS_OF_TEN.length) return this.spelledNumber();
    this.position = at;
    const value = power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power];
    return start > position ? -value : value;
  }

  override unexpected(expected: string): RequestError {
    if (!this.hasWord() || !ENDS_WORD[this.peek()]) return super.unexpected(expected);
    return unreadable(
      `Line ${this.line()} has ${quote(String.fromCharCode(this.peek()))} where ${expected} should be.`,
    );
  }

  protected override wordEnd(): number {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && !ENDS_WORD[bytes[at]]) at++;
    return at;
  }

  private spelledNumber(): number {
    const end = this.wordEnd();
    // Windows writes infinity as 1.#INF, which must not start a comment.
    if (this.bytes[end] === HASH && this.bytes[end - 1] === POINT) {
      this.position = end + 1;
      this.position = this.wordEnd();
      return Number.NaN;
    }
    const word = end - this.position > MAX_WORD_BYTES ? "" : this.peekWord();
    let value: number | undefined = Number(word || Number.NaN);
    if (Number.isNaN(value)) value = /^(true|false)$/i.test(word) ? Number(word.length === 4) : parseNumber(word);
    if (value === undefined) throw this.unexpected("a number");
    this.position = end;
    return value;
  }
}
