/** The tokens of a .usda file. Line ends only separate statements that are plain without them, so they count as spaces. */

import { cutOff, unreadable } from "../../../parsing/problems.js";
import { isDigit, keyword, parseNumber, Scanner } from "../../../parsing/scanner.js";
import { quote, type RequestError } from "../../../scene/errors.js";
import { decodeText } from "../../../scene/text.js";

const [LF, SPACE, HASH, SLASH, STAR, BACKSLASH, PLUS, MINUS, POINT, ZERO] = keyword("\n #/*\\+-.0");
const [DOUBLE_QUOTE, SINGLE_QUOTE, AT, LOWER_E, UPPER_E, CLOSE_BRACKET] = keyword("\"'@eE]");
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const MAX_NUMBER_BYTES = 1024;
const ESCAPES: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** 1 for each byte that may be in a name, with its namespaces. Any byte of UTF-8 beyond ASCII may. */
const IN_NAME = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[\w:\x80-\xff]/.test(String.fromCharCode(byte))));
const IN_NUMBER = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\w.+\-\x80-\xff]/.test(String.fromCharCode(byte))),
);
const RECENT_NAMES = 1024;

export class Lexer {
  position = 0;
  readonly bytes: Uint8Array;
  /** The same bytes, for its native searching and decoding. */
  private readonly buffer: Buffer;
  /** By hash. A file repeats few names many times, and finding one is quicker than decoding it. */
  private readonly recentNames: string[] = new Array(RECENT_NAMES).fill("");

  constructor(text: Uint8Array) {
    this.bytes = new Scanner(text).bytes;
    this.buffer = Buffer.from(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  /** Moves past spaces and comments, and gives the next byte, or 0 at the end. */
  peek(): number {
    const { bytes } = this;
    for (let at = this.position; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte <= SPACE) continue;
      if (byte === HASH || (byte === SLASH && bytes[at + 1] === SLASH)) {
        while (at < bytes.length && bytes[at] !== LF && bytes[at] !== 13) at++;
      } else if (byte === SLASH && bytes[at + 1] === STAR) at = this.find("*/", at + 2) + 1;
      else {
        this.position = at;
        return byte;
      }
    }
    this.position = bytes.length;
    return 0;
  }

  sees(symbol: string): boolean {
    return this.peek() === symbol.charCodeAt(0);
  }

  accept(symbol: string): boolean {
    if (!this.sees(symbol)) return false;
    this.position++;
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(quote(symbol));
  }

  seesString(): boolean {
    const byte = this.peek();
    return byte === DOUBLE_QUOTE || byte === SINGLE_QUOTE;
  }

  seesName(): boolean {
    const byte = this.peek();
    return IN_NAME[byte] === 1 && !isDigit(byte);
  }

  acceptWord(word: string): boolean {
    if (!this.sees(word) || !spells(this.bytes, this.position, word)) return false;
    if (IN_NAME[this.bytes[this.position + word.length]]) return false;
    this.position += word.length;
    return true;
  }

  name(expected = "a name"): string {
    if (!this.seesName()) throw this.unexpected(expected);
    const { bytes, position: start } = this;
    let end = start;
    let hash = 0;
    while (end < bytes.length && IN_NAME[bytes[end]]) hash = (hash * 31 + bytes[end++]) & (RECENT_NAMES - 1);
    this.position = end;
    const recent = this.recentNames[hash];
    if (recent.length !== end - start || !spells(bytes, start, recent)) this.recentNames[hash] = this.text(start, end);
    return this.recentNames[hash];
  }

  string(): string {
    if (!this.seesString()) throw this.unexpected("a quoted string");
    const { bytes } = this;
    const mark = String.fromCharCode(bytes[this.position]);
    const delimiter = spells(bytes, this.position, mark.repeat(3)) ? mark.repeat(3) : mark;
    const start = this.position + delimiter.length;
    let end = start;
    let hasEscapes = false;
    for (; !spells(bytes, end, delimiter); end++) {
      if (end >= bytes.length) throw this.unclosed(delimiter);
      if (bytes[end] !== BACKSLASH) continue;
      hasEscapes = true;
      end++;
    }
    this.position = end + delimiter.length;
    if (!hasEscapes) return this.text(start, end);
    // An escape stands for one byte, which may be part of a character.
    const raw = this.buffer.toString("latin1", start, end);
    return decodeText(Buffer.from(raw.replace(/\\(x[\da-fA-F]{1,2}|[0-7]{1,3}|.)/gs, unescaped), "latin1"));
  }

  assetPath(): string {
    if (this.peek() !== AT) throw this.unexpected("an asset path");
    if (!spells(this.bytes, this.position, "@@@")) return this.enclosed("@");
    const start = this.position + 3;
    let end = this.find("@@@", start);
    while (this.bytes[end - 1] === BACKSLASH) end = this.find("@@@", end + 3);
    // The path itself may end in one or two.
    for (let extra = 0; extra < 2 && this.bytes[end + 3] === AT; extra++) end++;
    this.position = end + 3;
    return this.text(start, end).replaceAll("\\@@@", "@@@");
  }

  path(): string {
    if (!this.sees("<")) throw this.unexpected("a path");
    return this.enclosed(">");
  }

  /** `true` and `false` are numbers too. */
  number(): number {
    const sign = this.peek();
    const { bytes } = this;
    const start = sign === MINUS ? this.position + 1 : this.position;
    let at = start;
    let mantissa = 0;
    let power = 0;
    for (; at < bytes.length && isDigit(bytes[at]); at++) mantissa = mantissa * 10 + (bytes[at] - ZERO);
    if (at === start) return this.unusualNumber();
    if (bytes[at] === POINT) {
      for (at++; at < bytes.length && isDigit(bytes[at]); at++, power--) mantissa = mantissa * 10 + (bytes[at] - ZERO);
    }
    if (bytes[at] === LOWER_E || bytes[at] === UPPER_E) {
      const exponentSign = bytes[++at];
      if (exponentSign === MINUS || exponentSign === PLUS) at++;
      if (!isDigit(bytes[at])) return this.unusualNumber();
      let exponent = 0;
      while (isDigit(bytes[at])) exponent = exponent * 10 + (bytes[at++] - ZERO);
      power += exponentSign === MINUS ? -exponent : exponent;
    }
    if (IN_NUMBER[bytes[at]] || mantissa > 1e25 || Math.abs(power) >= POWERS_OF_TEN.length) return this.unusualNumber();
    this.position = at;
    const value = power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power];
    return sign === MINUS ? -value : value;
  }

  /** Moves past the bracket that closes an array of numbers, without reading them. */
  skipNumbers(): void {
    const end = this.buffer.indexOf(CLOSE_BRACKET, this.position);
    if (end < 0) throw this.unclosed("]");
    const inside = this.buffer.subarray(this.position, end);
    if (inside.includes(HASH) || inside.includes(SLASH)) this.skipBracketed();
    else this.position = end + 1;
  }

  /** Moves past an opening bracket of any kind, and all up to its partner. */
  skipBracketed(): void {
    let depth = 0;
    do {
      if (this.peek() === 0) throw this.unexpected("a closing bracket");
      if (this.seesString()) this.string();
      else if (this.sees("@")) this.assetPath();
      else if (this.sees("<")) this.path();
      else {
        const symbol = String.fromCharCode(this.bytes[this.position++]);
        if ("([{".includes(symbol)) depth++;
        else if (")]}".includes(symbol)) depth--;
      }
    } while (depth > 0);
  }

  unexpected(expected: string): RequestError {
    this.peek();
    return this.scanner().unexpected(expected);
  }

  /** `fault` follows the words "Line 12". */
  problem(fault: string): RequestError {
    return unreadable(`Line ${this.scanner().line()} ${fault}.`);
  }

  private scanner(): Scanner {
    return Object.assign(new Scanner(this.bytes, true), { position: this.position });
  }

  private unclosed(delimiter: string): RequestError {
    return cutOff(`no ${quote(delimiter)} closes what starts on line ${this.scanner().line()}`);
  }

  private find(delimiter: string, from: number): number {
    const at = this.buffer.indexOf(delimiter, from, "latin1");
    if (at < 0) throw this.unclosed(delimiter);
    return at;
  }

  private enclosed(delimiter: string): string {
    const start = this.position + 1;
    this.position = this.find(delimiter, start) + 1;
    return this.text(start, this.position - 1);
  }

  private text(start: number, end: number): string {
    const text = this.buffer.toString("utf8", start, end);
    return text.includes("\ufffd") ? decodeText(this.bytes.subarray(start, end)) : text;
  }

  private unusualNumber(): number {
    let end = this.position;
    while (IN_NUMBER[this.bytes[end]]) end++;
    const word = end - this.position > MAX_NUMBER_BYTES ? "" : this.text(this.position, end).toLowerCase();
    const value = word === "true" || word === "false" ? Number(word === "true") : parseNumber(word);
    if (value === undefined) throw this.unexpected("a number");
    this.position = end;
    return value;
  }
}

function spells(bytes: Uint8Array, start: number, word: string): boolean {
  for (let at = 0; at < word.length; at++) if (bytes[start + at] !== word.charCodeAt(at)) return false;
  return true;
}

function unescaped(_: string, code: string): string {
  if (/^[0-7]/.test(code)) return String.fromCharCode(Number.parseInt(code, 8));
  return code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code);
}
