import { quote, type RequestError } from "../scene/errors.js";
import { decodeText } from "../scene/text.js";
import { unreadable } from "./problems.js";
import { keyword, POWERS_OF_TEN, parseNumber } from "./scanner.js";

const [LF, CR, SPACE, QUOTE, HASH, PLUS, COMMA, MINUS, POINT, SLASH] = keyword('\n\r "#+,-./');
const [ZERO, SEMICOLON, PERCENT, UPPER_E, LOWER_E] = keyword("0;%Ee");
const MAX_MANTISSA = 1e25;
const MAX_FIELD_BYTES = 256;
const MAX_LINE_BYTES = 8192;
/** How spreadsheets and statistics programs write a missing value. */
const MISSING = /^(#?n\/?a|null|none)?$/i;

/** A space stands for any run of spaces and tabs. */
export type Separator = " " | "," | ";" | "|";

/**
 * Reads a table of numbers a line at a time, making no strings on the usual path. Fields may be quoted, empty or text.
 * A comma is a decimal mark unless it is the separator. `#`, `%` and `//` start comments.
 */
export class NumberLines {
  /** The line's fields, with NaN for text and for missing values. */
  readonly values: Float64Array;
  /** How many fields the line has, which may be more than `values` holds. */
  count = 0;
  /** How many of them are text, and the first that is, or -1. */
  textCount = 0;
  firstText = -1;
  /** Where the line starts, and where reading goes on. */
  start = 0;
  position = 0;
  /** Whether the numbers so far have had each decimal mark. Where both occur, one may be grouping thousands. */
  hasPoint = false;
  hasComma = false;
  private readonly bytes: Uint8Array;
  private readonly separator: number;

  /** `text` has one byte for each ASCII character. */
  constructor(text: Uint8Array, separator: Separator, capacity: number) {
    // One array type, never a Buffer, keeps the compiled code monomorphic.
    this.bytes = new Uint8Array(text.buffer, text.byteOffset, text.length);
    this.separator = separator.charCodeAt(0);
    this.values = new Float64Array(capacity);
  }

  /** Reads the next line that is not blank. A comment has no fields. False at the end of the text. */
  next(): boolean {
    const { bytes, separator, values } = this;
    const { length } = bytes;
    let at = this.position;
    while (at < length && bytes[at] <= SPACE) at++;
    if (at >= length) return false;
    this.start = at;
    this.textCount = 0;
    this.firstText = -1;
    let count = 0;
    while (at < length) {
      const first = bytes[at];
      if (first <= SPACE) {
        if (first === LF || first === CR) break;
        at++;
        continue;
      }
      const fieldStart = at;
      if (first === MINUS || first === PLUS) at++;
      const digitsStart = at;
      let mantissa = 0;
      let mark = -1;
      let byte = 0;
      for (; at < length; at++) {
        byte = bytes[at];
        if (byte >= ZERO && byte <= ZERO + 9) mantissa = mantissa * 10 + (byte - ZERO);
        else if (mark < 0 && (byte === POINT || (byte === COMMA && separator !== COMMA))) mark = at;
        else break;
      }
      let isPlain = at - digitsStart > (mark < 0 ? 0 : 1) && mantissa < MAX_MANTISSA;
      const decimals = mark < 0 ? 0 : at - mark - 1;
      let power = -decimals;
      if ((byte === LOWER_E || byte === UPPER_E) && at + 2 < length) {
        const sign = bytes[++at];
        if (sign === MINUS || sign === PLUS) at++;
        const exponentStart = at;
        let exponent = 0;
        for (; at < length && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++)
          exponent = exponent * 10 + (bytes[at] - ZERO);
        power += sign === MINUS ? -exponent : exponent;
        isPlain &&= at > exponentStart;
      }
      if (separator !== SPACE) while (at < length && isBlank(bytes[at])) at++;
      else if (at + 1 < length && (bytes[at] === COMMA || bytes[at] === SEMICOLON) && bytes[at + 1] <= SPACE) at++;
      const end = at < length ? bytes[at] : LF;

      let value: number;
      if (isPlain && (end <= SPACE || end === separator) && Math.abs(power) < POWERS_OF_TEN.length) {
        value = power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power];
        if (first === MINUS) value = -value;
        if (decimals > 0 && bytes[mark] === POINT) this.hasPoint = true;
        else if (decimals > 0) this.hasComma = true;
      } else if (this.isComment(fieldStart)) {
        at = this.lineEnd(fieldStart);
        break;
      } else {
        at = this.fieldEnd(fieldStart);
        value = this.unusualField(fieldStart, at, count);
      }
      if (count < values.length) values[count] = value;
      count++;
      if (at < length && bytes[at] === separator) at++;
    }
    if (separator !== SPACE && count > 0 && bytes[at - 1] === separator) values[count++] = Number.NaN;
    this.count = count;
    this.position = at;
    return true;
  }

  /** How many of the line's fields are numbers, other than NaN. */
  countNumbers(): number {
    const { values, count } = this;
    let numbers = 0;
    for (let at = 0; at < count && at < values.length; at++) if (!Number.isNaN(values[at])) numbers++;
    return numbers;
  }

  /** Goes on from the first line that starts after `offset`. */
  seek(offset: number): void {
    this.position = this.lineEnd(offset);
  }

  /** Whether the text ends in this line, without a line end. */
  get isUnfinished(): boolean {
    return this.position >= this.bytes.length;
  }

  /** The line as text. A very long one is cut short. */
  text(): string {
    return decodeText(this.bytes.subarray(this.start, Math.min(this.position, this.start + MAX_LINE_BYTES))).trim();
  }

  /** Such as `Line 7, "1 2 x",`. It counts from the start of the file, so it is for messages only. */
  describe(): string {
    const { bytes } = this;
    let line = 1;
    for (let at = 0; at < this.start; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
    return `Line ${line}, ${quote(this.text().slice(0, 80))},`;
  }

  mixedMarks(): RequestError {
    return unreadable(
      `${this.describe()} shows that the file mixes decimal commas and decimal points, or groups thousands. ` +
        "Numbers must all use one decimal mark, with no grouping.",
    );
  }

  private isComment(at: number): boolean {
    const { bytes } = this;
    // A spreadsheet's "#N/A" is a field.
    if (bytes[at] === HASH) return bytes[at + 2] !== SLASH || at === this.start;
    return bytes[at] === PERCENT || (bytes[at] === SLASH && bytes[at + 1] === SLASH);
  }

  private lineEnd(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    return at;
  }

  private fieldEnd(from: number): number {
    const { bytes, separator } = this;
    let at = from;
    for (let isQuoted = false; at < bytes.length && bytes[at] !== LF && bytes[at] !== CR; at++) {
      if (bytes[at] === QUOTE) isQuoted = !isQuoted && (at === from || bytes[at - 1] === QUOTE);
      else if (!isQuoted && (separator === SPACE ? bytes[at] <= SPACE : bytes[at] === separator)) break;
    }
    return at;
  }

  private unusualField(start: number, end: number, column: number): number {
    const field = this.bytes.subarray(start, Math.min(end, start + MAX_FIELD_BYTES));
    let word = "";
    for (const byte of field) word += String.fromCharCode(byte);
    if (/[\x80-\xff]/.test(word)) word = decodeText(field);
    word = word
      .replace(/["\0\cZ]/g, "")
      .trim()
      .replace(/[,;]$/, "");
    const value = parseNumber(word);
    if (value !== undefined) {
      this.hasPoint ||= /\.\d/.test(word);
      this.hasComma ||= /,\d/.test(word);
      return value;
    }
    if (!MISSING.test(word) && this.textCount++ === 0) this.firstText = column;
    return Number.NaN;
  }
}

function isBlank(byte: number): boolean {
  return byte <= SPACE && byte !== LF && byte !== CR;
}
