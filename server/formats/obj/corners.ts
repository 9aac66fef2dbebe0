import { NONE } from "../../mesh/surface/surface.js";
import { unreadable } from "../../parsing/problems.js";
import { isDigit, keyword } from "../../parsing/scanner.js";
import type { Statements } from "./statements.js";
import type { VertexData } from "./vertices.js";

const [SPACE, PLUS, MINUS, POINT, SLASH, ZERO, HASH, BACKSLASH] = keyword(" +-./0#\\");

/** Reads corners: "v", "v/vt", "v//vn" or "v/vt/vn", counted from 1 or back from the latest. */
export class CornerReader {
  /** The indices of the last corner read, counted from 0, or NONE. */
  uv = NONE;
  normal = NONE;
  /** A face may come before its vertices, so the highest number is checked at the end. */
  private highest = 0;
  private highestAt = 0;

  constructor(
    private readonly text: Statements,
    private readonly data: VertexData,
  ) {}

  /** Returns the corner's vertex, counted from 0. */
  read(): number {
    const { text } = this;
    const start = text.position;
    const number = this.integer();
    this.uv = this.normal = NONE;
    if (text.position === start || (text.position < text.bytes.length && text.bytes[text.position] > SPACE)) {
      this.readAttributes(start);
    }
    if (number > this.highest) {
      this.highest = number;
      this.highestAt = start;
    }
    if (number > 0) return number - 1;
    const vertex = this.data.positions.count + number;
    if (number === 0 || vertex < 0) throw this.outOfRange(number, `${this.data.positions.count} come before it`);
    return vertex;
  }

  checkRange(): void {
    if (this.highest <= this.data.positions.count) return;
    this.text.position = this.highestAt;
    throw this.outOfRange(this.highest, `the file has ${this.data.positions.count}`);
  }

  private readAttributes(start: number): void {
    const { text, data } = this;
    const { bytes } = text;
    const hasDigits = text.position > start && isDigit(bytes[text.position - 1]);
    if (bytes[text.position] === SLASH) this.uv = this.attribute(data.uvs.length / 2);
    if (bytes[text.position] === SLASH) this.normal = this.attribute(data.normals.length / 3);
    // Programs that hold every number as a float write "3.0".
    if (bytes[text.position] === POINT)
      do text.position++;
      while (bytes[text.position] === ZERO);
    const next = text.position < bytes.length ? bytes[text.position] : SPACE;
    if (hasDigits && (next <= SPACE || next === HASH || next === BACKSLASH)) return;
    text.position = start;
    throw text.unexpected("a vertex number, such as 7 or 7/2/5,");
  }

  private attribute(count: number): number {
    this.text.position++;
    const number = this.integer();
    if (number === 0) return NONE;
    const index = number > 0 ? number - 1 : count + number;
    return index >= 0 && index < NONE ? index : NONE - 1;
  }

  /** Zero if there are no digits. */
  private integer(): number {
    const { bytes } = this.text;
    let at = this.text.position;
    const sign = at < bytes.length ? bytes[at] : 0;
    if (sign === MINUS || sign === PLUS) at++;
    let value = 0;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) break;
      value = value * 10 + digit;
    }
    this.text.position = at;
    return sign === MINUS ? -value : value;
  }

  private outOfRange(number: number, count: string): Error {
    return unreadable(`Line ${this.text.line()} uses vertex ${number}, but vertices count from 1 and ${count}.`);
  }
}
