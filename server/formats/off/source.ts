/** The keyword of an OFF file, and the numbers after it, as text or big-endian binary. */

import { Cursor } from "../../parsing/cursor.js";
import { unreadable } from "../../parsing/problems.js";
import { keyword, Scanner } from "../../parsing/scanner.js";
import { countLines, KEYWORD } from "./detect.js";

const [HASH, LF] = keyword("#\n");
const MAX_EXTRAS = 64;

export interface Source {
  next(): number;
  /** A count or an index. */
  whole(what: string, below?: number): number;
  skipEdgeCount(): void;
  /** What follows a vertex's position and normal. The keyword declares `count` numbers, and the counts `records`. */
  restOfVertex(count: number, records: number): number[];
  faceColor(): number[];
}

/** The prefixes are in upper case, but for the "n" that announces a dimension. */
export function openOff(bytes: Uint8Array): { prefixes: string; source: Source } {
  const text = new TextSource(bytes);
  text.skipComments();
  // ModelNet's files have the counts straight after "OFF".
  const start = text.position;
  const [word = ""] = KEYWORD.exec(text.takeWord()) ?? [];
  text.position = start + word.length;
  const prefixes = word.endsWith("nOFF") ? `${word.slice(0, -4)}n` : word.slice(0, -3).toUpperCase();
  if (!text.accept(keyword("binary"))) return { prefixes, source: text };
  return { prefixes, source: new BinarySource(new Cursor(bytes, bytes.indexOf(LF, start) + 1 || bytes.length)) };
}

class TextSource extends Scanner implements Source {
  private hasLineEach?: boolean;

  skipComments(): void {
    while (this.peek() === HASH) this.skipLine();
  }

  next(): number {
    this.skipComments();
    return this.number();
  }

  whole(what: string, below = Infinity): number {
    const value = this.next();
    if (Number.isInteger(value) && value >= 0 && value < below) return value;
    throw unreadable(`Line ${this.line()} has ${value} as ${what}, which is out of range.`);
  }

  skipEdgeCount(): void {
    if (this.hasMoreOnLine()) this.number();
  }

  /** Writers leave out alpha or add columns, so the line's end decides, unless vertices share lines. */
  restOfVertex(count: number, records: number): number[] {
    if (!this.hasMoreOnLine()) return [];
    this.hasLineEach ??= countLines(this.bytes) > records;
    return this.hasLineEach ? this.restOfLine() : Array.from({ length: count }, () => this.next());
  }

  faceColor(): number[] {
    return this.restOfLine();
  }

  /** A comment may touch the number before it. */
  protected override wordEnd(): number {
    let at = this.position;
    while (at < this.bytes.length && this.bytes[at] > 32 && this.bytes[at] !== HASH) at++;
    return at;
  }

  private hasMoreOnLine(): boolean {
    return !this.atLineEnd() && this.bytes[this.position] !== HASH;
  }

  private restOfLine(): number[] {
    const numbers: number[] = [];
    while (this.hasMoreOnLine()) {
      if (numbers.push(this.number()) > MAX_EXTRAS) throw this.unexpected("the line's end");
    }
    return numbers;
  }
}

class BinarySource implements Source {
  constructor(private readonly cursor: Cursor) {}

  next(): number {
    return this.cursor.view.getFloat32(this.cursor.skip(4));
  }

  whole(what: string, below = Infinity): number {
    const at = this.cursor.skip(4);
    const value = this.cursor.view.getUint32(at);
    if (value < below) return value;
    throw unreadable(`Byte ${at} has ${value} as ${what}, which is out of range.`);
  }

  skipEdgeCount(): void {
    this.cursor.skip(4);
  }

  restOfVertex(count: number): number[] {
    return Array.from({ length: count }, () => this.next());
  }

  faceColor(): number[] {
    return this.restOfVertex(this.whole("a colour's length", 5));
  }
}
