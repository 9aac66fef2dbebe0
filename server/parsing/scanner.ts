import { quote, type RequestError } from "../scene/errors.js";
import { asciiCompatible, decodeText } from "../scene/text.js";
import { cutOff, unreadable } from "./problems.js";
import { RowReader, type Run } from "./rows.js";

const [LF, CR, SPACE, PLUS, COMMA, MINUS, POINT, ZERO, LOWER_D, LOWER_E] = keyword("\n\r +,-.0de");
/** Setting this bit makes an ASCII letter lower case. */
const LOWER_CASE = 0x20;
/** A double holds these exactly, so scaling up to 15 digits by one of them rounds correctly (Clinger, 1990). */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const MAX_MANTISSA = 1e25;
const MAX_WORD_BYTES = 1024;
const MAX_LINE_BYTES = 8192;

/** A lower-case word, in the form `Scanner.accept` takes. */
export function keyword(word: string): Uint8Array {
  return new TextEncoder().encode(word);
}

/**
 * Reads words and numbers from text in any encoding, making no strings on the usual path. Words are separated by
 * spaces and control characters. Line ends (LF, CRLF or CR) count as spaces, unless a reader asks `atLineEnd`.
 */
export class Scanner {
  position = 0;
  readonly bytes: Uint8Array;
  /** The point or comma in the numbers so far. Where both occur, one of them may be grouping thousands. */
  private decimalMark = 0;
  private rows?: RowReader;

  /** `isRaw` takes the bytes as they are, for a header whose binary body could pass for UTF-16. */
  constructor(text: Uint8Array, isRaw = false) {
    const bytes = isRaw ? text : asciiCompatible(text);
    // One array type, never a Buffer, keeps the compiled code monomorphic.
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Moves to the next word, on whatever line. False if there is none. */
  hasWord(): boolean {
    const bytes = this.bytes;
    let at = this.position;
    while (at < bytes.length && bytes[at] <= SPACE) at++;
    this.position = at;
    return at < bytes.length;
  }

  /** Moves to the next word or line end, and says whether the line has run out. */
  atLineEnd(): boolean {
    const bytes = this.bytes;
    for (; this.position < bytes.length; this.position++) {
      const byte = bytes[this.position];
      if (byte > SPACE) return false;
      if (byte === LF || byte === CR) break;
    }
    return true;
  }

  /** The first byte of the next word, or 0 if there is none. */
  peek(): number {
    return this.hasWord() ? this.bytes[this.position] : 0;
  }

  /** Takes the next word if it is `word`, in any case. */
  accept(word: Uint8Array): boolean {
    if (!this.acceptPrefix(word)) return false;
    if (this.position === this.bytes.length || this.bytes[this.position] <= SPACE) return true;
    this.position -= word.length;
    return false;
  }

  /** Takes `prefix` if the next word starts with it, in any case. */
  acceptPrefix(prefix: Uint8Array): boolean {
    this.hasWord();
    const { bytes, position } = this;
    if (position + prefix.length > bytes.length) return false;
    for (let at = 0; at < prefix.length; at++) {
      const byte = bytes[position + at];
      if (byte !== prefix[at] && lowerCase(byte) !== prefix[at]) return false;
    }
    this.position += prefix.length;
    return true;
  }

  skipWord(): void {
    this.hasWord();
    this.position = this.wordEnd();
  }

  /** Moves to the end of this line. */
  skipLine(): void {
    const bytes = this.bytes;
    let at = this.position;
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    this.position = at;
  }

  /** Takes the next word as text. A very long one is cut short. */
  takeWord(): string {
    this.hasWord();
    const word = this.word();
    this.skipWord();
    return word;
  }

  /** Takes what is left of this line as text, without the spaces round it. A very long one is cut short. */
  takeLine(): string {
    this.atLineEnd();
    const start = this.position;
    this.skipLine();
    return this.text(start, Math.min(this.position, start + MAX_LINE_BYTES)).trim();
  }

  /** Takes the next word as a number, with a decimal point or comma. NaN and infinities are numbers too. */
  number(): number {
    this.hasWord();
    const bytes = this.bytes;
    const length = bytes.length;
    let at = this.position;
    const sign = at < length ? bytes[at] : 0;
    if (sign === MINUS || sign === PLUS) at++;

    const start = at;
    let mark = -1;
    let mantissa = 0;
    for (; at < length; at++) {
      const byte = bytes[at];
      if (isDigit(byte)) mantissa = mantissa * 10 + (byte - ZERO);
      else if (mark < 0 && (byte === POINT || byte === COMMA)) mark = at;
      else break;
    }
    const decimals = mark < 0 ? 0 : at - mark - 1;
    if (at - start === (mark < 0 ? 0 : 1) || mantissa > MAX_MANTISSA) return this.unusualNumber();
    if (decimals > 0 && bytes[mark] !== this.decimalMark) this.noteDecimalMark(bytes[mark]);

    let power = 0;
    if (at + 1 < length && isExponentLetter(bytes[at])) {
      const powerSign = bytes[++at];
      if (powerSign === MINUS || powerSign === PLUS) at++;
      const powerStart = at;
      while (at < length && isDigit(bytes[at])) power = power * 10 + (bytes[at++] - ZERO);
      if (at === powerStart) return this.unusualNumber();
      if (powerSign === MINUS) power = -power;
    }
    power -= decimals;
    if ((at < length && bytes[at] > SPACE) || Math.abs(power) >= POWERS_OF_TEN.length) return this.unusualNumber();

    this.position = at;
    const value = power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power];
    return sign === MINUS ? -value : value;
  }

  /** Whether to call `readRun`. Decimals are read so only once the file is known to write them with a point. */
  mayStartRun(hasDecimals: boolean): boolean {
    this.rows ??= new RowReader();
    return (!hasDecimals || this.decimalMark === POINT) && this.rows.isWorthTrying();
  }

  /** Takes the rows that follow and match the run's format. */
  readRun(run: Run): void {
    this.rows ??= new RowReader();
    this.position = this.rows.read(this.bytes, this.position, this.bytes.length, run);
  }

  /** The error for finding the next word, or the end of the file, in place of `expected`. */
  unexpected(expected: string): RequestError {
    this.hasWord();
    if (this.wordEnd() === this.bytes.length) {
      return cutOff(`it ends on line ${this.line()}, where ${expected} should follow`);
    }
    return unreadable(`Line ${this.line()} has ${quote(this.word())} where ${expected} should be.`);
  }

  /** The error for a line that ends, or a file that does, before `expected`. */
  missing(expected: string): RequestError {
    if (this.position === this.bytes.length) return this.unexpected(expected);
    return unreadable(`Line ${this.line()} ends where ${expected} should follow.`);
  }

  /** Counts from the start of the file, so it is for messages only. */
  line(): number {
    let line = 1;
    for (let at = 0; at < this.position; at++) {
      if (this.bytes[at] === LF || (this.bytes[at] === CR && this.bytes[at + 1] !== LF)) line++;
    }
    return line;
  }

  protected wordEnd(): number {
    const bytes = this.bytes;
    let at = this.position;
    while (at < bytes.length && bytes[at] > SPACE) at++;
    return at;
  }

  private word(): string {
    return this.text(this.position, Math.min(this.wordEnd(), this.position + MAX_WORD_BYTES));
  }

  private text(start: number, end: number): string {
    let text = "";
    for (let at = start; at < end; at++) {
      if (this.bytes[at] > 0x7f) return decodeText(this.bytes.subarray(start, end));
      text += String.fromCharCode(this.bytes[at]);
    }
    return text;
  }

  private noteDecimalMark(mark: number): void {
    if (this.decimalMark !== 0) {
      throw unreadable(
        `Line ${this.line()} has ${quote(this.word())}, so the file mixes decimal commas and decimal points, ` +
          "or groups thousands. Numbers must all use one decimal mark, with no grouping.",
      );
    }
    this.decimalMark = mark;
  }

  private unusualNumber(): number {
    const end = this.wordEnd();
    const value = end - this.position > MAX_WORD_BYTES ? undefined : parseNumber(this.word());
    if (value === undefined) throw this.unexpected("a number");
    this.position = end;
    return value;
  }
}

export function isDigit(byte: number): boolean {
  // Reading past the end gives undefined, which must not count.
  return byte >= ZERO && byte <= ZERO + 9;
}

/** Fortran writes its exponents with a D. */
function isExponentLetter(byte: number): boolean {
  return (byte | LOWER_CASE) === LOWER_E || (byte | LOWER_CASE) === LOWER_D;
}

function lowerCase(byte: number): number {
  return byte >= 0x41 && byte <= 0x5a ? byte | LOWER_CASE : byte;
}

/** The slow way, which also takes extreme numbers, a typeset minus, a comma after, and C's words for the non-finite. */
export function parseNumber(word: string): number | undefined {
  const text = word.toLowerCase().replaceAll("\u2212", "-").replace(/,$/, "").replace(",", ".");
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/.test(text)) return Number(text.replace("d", "e"));
  if (/^[+-]?(inf(inity)?$|1\.#inf)/.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  return /^[+-]?(nan(\(\w*\))?$|1\.#(ind|[qs]nan))/.test(text) ? Number.NaN : undefined;
}
