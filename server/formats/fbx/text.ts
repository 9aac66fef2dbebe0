/**
 * Text FBX. A record is `Name: value, value { children }`, and `;` starts a comment. From version 7000 an array is
 * `*count { a: 1,2,3 }`, which is skipped until it is used.
 */

import { checkCount, cutOff, unreadable } from "../../parsing/problems.js";
import { isDigit, keyword, parseNumber, Scanner } from "../../parsing/scanner.js";
import { quote } from "../../scene/errors.js";
import { type FbxRecord, type PackedArray, Strings, Tally, type Value } from "./record.js";

const [LF, CR, SPACE, QUOTE, STAR, COMMA, MINUS, POINT, ZERO] = keyword('\n\r "*,-.0');
const [COLON, SEMICOLON, OPEN, CLOSE] = keyword(":;{}");
const MAX_DEPTH = 64;
const MAX_WORD_BYTES = 1024;
const MAX_STRING_BYTES = 1 << 28;
/** A double holds any integer of this many digits. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const NO_CHILDREN: FbxRecord[] = [];
const ENDS_WORD = new Uint8Array(256).fill(1, 0, SPACE + 1);
for (const byte of keyword(',:;{}"')) ENDS_WORD[byte] = 1;

export function parseText(bytes: Uint8Array): FbxRecord {
  return { name: "", values: [], key: undefined, children: new TextParser(bytes).records(0) };
}

class TextParser {
  private at = 0;
  private readonly scanner: Scanner;
  private readonly bytes: Uint8Array;
  private readonly buffer: Buffer;
  private readonly strings: Strings;
  private readonly tally = new Tally();

  constructor(text: Uint8Array) {
    this.scanner = new Scanner(text);
    this.bytes = this.scanner.bytes;
    this.buffer = Buffer.from(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.strings = new Strings(this.bytes);
  }

  records(depth: number): FbxRecord[] {
    checkCount(depth, MAX_DEPTH, "levels of nested FBX records", "Export the model again.");
    const records: FbxRecord[] = [];
    for (let next = this.peek(); depth > 0 ? next !== CLOSE : next >= 0; next = this.peek()) {
      const start = this.at;
      const name = this.word();
      if (this.peek() !== COLON) throw this.unexpected(start, "a name and a colon");
      // Only animation is left, and in old files it is most of the text.
      if (depth === 0 && name === "Takes" && records.some((record) => record.name === "Connections")) break;
      this.at++;
      const values = this.values();
      let children = NO_CHILDREN;
      if (this.peek() === OPEN) {
        this.at++;
        children = this.records(depth + 1);
      }
      this.tally.add(1, 0);
      records.push({ name, values, key: values[0], children });
    }
    this.at++;
    return records;
  }

  /** They may run over several lines, so they end only at a brace or at the next record's name. */
  private values(): Value[] {
    const values: Value[] = [];
    for (let next = this.peek(); next >= 0 && next !== OPEN && next !== CLOSE; next = this.peek()) {
      const start = this.at;
      if (next === COMMA) {
        this.at++;
        continue;
      }
      if (next === QUOTE) values.push(this.string());
      else if (next === STAR) values.push(this.array());
      else if (isDigit(next) || next === MINUS || next === POINT) values.push(this.numberOrId());
      else {
        const word = this.word();
        if (this.peek() === COLON) {
          this.at = start;
          break;
        }
        values.push(word.length === 1 ? word : (parseNumber(word) ?? word));
      }
      this.tally.add(0, 1);
    }
    return values;
  }

  private string(): string {
    const { bytes } = this;
    const start = this.at + 1;
    // Most strings end sooner than a native search starts.
    let end = start;
    while (end < start + 32 && bytes[end] !== QUOTE) end++;
    if (bytes[end] !== QUOTE) end = this.find(QUOTE, "a closing quote");
    checkCount(end - start, MAX_STRING_BYTES, "bytes in one string", "Export the model as binary FBX.");
    this.at = end + 1;
    const text = this.strings.at(start, end);
    return text.includes("&") ? text.replaceAll("&quot;", '"') : text;
  }

  private array(): PackedArray {
    const header = this.at++;
    const count = this.number();
    if (this.peek() !== OPEN || !Number.isInteger(count) || count < 0) throw this.unexpected(header, "an array");
    const start = this.at + 1;
    const end = this.find(CLOSE, "an array's closing brace");
    this.at = end + 1;
    return (spend) => {
      const room = Math.min(count, (end - start) >> 1);
      spend(room * Float64Array.BYTES_PER_ELEMENT);
      return this.items(start, new Float64Array(room));
    };
  }

  private items(start: number, items: Float64Array): Float64Array {
    this.at = start;
    if (this.peek() === CLOSE) return items.subarray(0, 0);
    this.word();
    if (this.peek() !== COLON) throw this.unexpected(start, '"a:"');
    this.at++;
    let count = 0;
    for (let next = this.peek(); next !== CLOSE; next = this.peek()) {
      if (next !== COMMA) {
        if (count === items.length) throw this.tooMany();
        items[count++] = this.number();
      }
      if (this.bytes[this.at] === COMMA) this.at++;
    }
    return items.subarray(0, count);
  }

  private numberOrId(): number | bigint {
    const start = this.at;
    const value = this.number();
    if (Math.abs(value) < 10 ** EXACT_DIGITS) return value;
    const word = this.strings.at(start, this.at);
    return /^-?\d+$/.test(word) ? BigInt(word) : value;
  }

  private number(): number {
    const { bytes } = this;
    const start = this.at;
    const first = bytes[start] === MINUS ? start + 1 : start;
    let at = first;
    let mantissa = 0;
    while (isDigit(bytes[at] ?? 0)) mantissa = mantissa * 10 + (bytes[at++] - ZERO);
    const point = at;
    if (bytes[at] === POINT) for (at++; isDigit(bytes[at] ?? 0); ) mantissa = mantissa * 10 + (bytes[at++] - ZERO);
    if (point > first && at - first < POWERS_OF_TEN.length && ENDS_WORD[bytes[at]] === 1) {
      this.at = at;
      const value = at > point ? mantissa / POWERS_OF_TEN[at - point - 1] : mantissa;
      return first > start ? -value : value;
    }
    const word = this.word();
    const quick = Number(word);
    const value = Number.isNaN(quick) ? parseNumber(word) : quick;
    if (value === undefined) throw this.unexpected(start, "a number");
    return value;
  }

  private word(): string {
    const { bytes, at: start } = this;
    let end = start;
    while (end < bytes.length && ENDS_WORD[bytes[end]] === 0) end++;
    if (end === start || end - start > MAX_WORD_BYTES) throw this.unexpected(start, "a name or a value");
    this.at = end;
    return this.strings.at(start, end);
  }

  /** Moves past spaces and comments, and gives the next byte, or −1 at the end. */
  private peek(): number {
    const { bytes } = this;
    for (let at = this.at; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === SEMICOLON) while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
      else if (byte > SPACE) {
        this.at = at;
        return byte;
      }
    }
    this.at = bytes.length;
    return -1;
  }

  private find(byte: number, description: string): number {
    const found = this.buffer.indexOf(byte, this.at + 1);
    if (found < 0) throw cutOff(`line ${this.line(this.at)} lacks ${description}`);
    return found;
  }

  private line(at: number): number {
    this.scanner.position = at;
    return this.scanner.line();
  }

  private unexpected(at: number, expected: string): Error {
    this.scanner.position = at;
    return this.scanner.unexpected(expected);
  }

  private tooMany(): Error {
    const [line, word] = [this.line(this.at), quote(this.word())];
    return unreadable(`Line ${line} has ${word} past the stated length of its array. Decimal commas can cause this.`);
  }
}
