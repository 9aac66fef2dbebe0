/** Splits G-code into lines, and lines into words: a letter and a number each. */

import { unreadable } from "../../parsing/problems.js";
import { isDigit, keyword } from "../../parsing/scanner.js";

const [LF, CR, SPACE, OPEN, CLOSE, STAR, PLUS, COMMA, MINUS, POINT, ZERO, SEMICOLON] = keyword("\n\r ()*+,-.0;");
const [UPPER_E, LOWER_A, LOWER_E] = keyword("Eae");
const LOWER_CASE = 0x20;
const MAX_COMMENT_BYTES = 64;

/** A letter's place in the alphabet, by which words are looked up. */
export const letter = (name: string): number => (name.charCodeAt(0) | LOWER_CASE) - LOWER_A;

/** False past the end of the text too. */

const [E, N] = [letter("E"), letter("N")];

export class Words {
  private readonly text: Buffer;
  private readonly values = new Float64Array(26);
  /** A bit for each letter that the line has a number for. */
  private present = 0;
  private at = 0;
  private line = 1;

  constructor(bytes: Uint8Array) {
    this.text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Moves to the first character of the next line that has one. */
  findLine(): boolean {
    const { text } = this;
    for (; this.at < text.length && text[this.at] <= SPACE; this.at++) {
      if (text[this.at] === LF || (text[this.at] === CR && text[this.at + 1] !== LF)) this.line++;
    }
    return this.at < text.length;
  }

  skipLine(): void {
    const { text } = this;
    let { at } = this;
    while (at < text.length && text[at] !== LF && text[at] !== CR) at++;
    this.at = at;
  }

  /** The start of the line's text, if the whole line is a comment. */
  comment(): string | undefined {
    if (this.text[this.at] !== SEMICOLON) return undefined;
    const start = this.at + 1;
    this.skipLine();
    return this.text.toString("latin1", start, Math.min(this.at, start + MAX_COMMENT_BYTES)).trim();
  }

  /** Reads the first word after any line number, and returns its letter, or −1 for a macro or other text. */
  command(): number {
    const first = this.word();
    return first === N ? this.word() : first;
  }

  /** Reads the rest of the line's words. A letter with no number, as in an unfilled `Y{depth}`, is passed over. */
  parameters(): void {
    const { text } = this;
    this.present = 0;
    while (this.at < text.length) {
      const byte = text[this.at];
      if (byte === LF || byte === CR || byte === SEMICOLON || byte === STAR) return;
      if (byte <= SPACE) this.at++;
      else if (byte === OPEN) this.skipParentheses();
      else if (this.word() < 0) this.skipWord();
    }
  }

  has(name: number): boolean {
    return (this.present & (1 << name)) !== 0;
  }

  get(name: number): number {
    return this.values[name];
  }

  fault(cause: string): Error {
    return unreadable(`Line ${this.line} ${cause}.`);
  }

  private word(): number {
    const { text } = this;
    let { at } = this;
    while (text[at] === SPACE || text[at] === 9) at++;
    const initial = text[at++];
    const name = (initial | LOWER_CASE) - LOWER_A;
    if (name < 0 || name >= 26) return -1;
    while (text[at] === SPACE) at++;
    if (text[at] > 127) throw this.fault("has a character outside ASCII where a number belongs");
    const sign = text[at] === MINUS ? -1 : 1;
    if (sign < 0 || text[at] === PLUS) at++;
    let [digits, value, divisor] = [0, 0, 1];
    for (; isDigit(text[at]); digits++) value = 10 * value + text[at++] - ZERO;
    if (text[at] === POINT || text[at] === COMMA) {
      for (at++; isDigit(text[at]); digits++, divisor *= 10) value = 10 * value + text[at++] - ZERO;
    }
    if (digits === 0) return -1;
    this.at = at;
    // In `X1E5` the E is an axis. Scripts write exponents too, as in `X1e-05`: there the case differs, or E repeats.
    const isExponent = text[at] === LOWER_E ? initial < LOWER_A || name === E : text[at] === UPPER_E && name === E;
    this.values[name] = ((sign * value) / divisor) * (isExponent ? this.powerOfTen() : 1);
    this.present |= 1 << name;
    return name;
  }

  private powerOfTen(): number {
    const [exponent = ""] = /^e[-+]?\d+/i.exec(this.text.toString("latin1", this.at, this.at + 6)) ?? [];
    this.at += exponent.length;
    return Number(`1${exponent}`);
  }

  private skipWord(): void {
    do this.at++;
    while (this.text[this.at] > SPACE && this.text[this.at] !== SEMICOLON);
  }

  private skipParentheses(): void {
    const { text } = this;
    while (this.at < text.length && text[this.at] !== LF && text[this.at] !== CR && text[this.at++] !== CLOSE);
  }
}
