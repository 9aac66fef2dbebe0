/** Steps through the points of a PCD file, in any of its three encodings. */

import { dataView } from "../../parsing/bytes.js";
import { NumberLines } from "../../parsing/number-lines.js";
import { cutOff, unreadable } from "../../parsing/problems.js";
import { type Field, getterOf, type Header } from "./header.js";
import { unpackLzf } from "./lzf.js";

export interface Body {
  /** Moves to the next point. Call it once for each that the header counts. */
  next(): void;
  /** What reads one of a field's values from the present point. */
  reader(field: Field, element?: number): () => number;
  /** The same for a colour that is packed as 0xAARRGGBB. */
  packedReader(field: Field): () => number;
}

const float = new Float32Array(1);
const floatBits = new Uint32Array(float.buffer);

/** It refuses a count of points that the bytes cannot hold. */
export function openBody(bytes: Uint8Array, header: Header): Body {
  const { encoding, points, stride, bodyStart } = header;
  if (encoding === "ascii") return new TextBody(bytes, header);
  const body = bytes.subarray(bodyStart);
  const size = points * stride;
  const checkLength = (needed: number): void => {
    if (needed > body.length)
      throw cutOff(`its ${points} points need ${needed} bytes, and ${body.length} follow the header`);
  };
  if (encoding === "binary") {
    checkLength(size);
    return new BinaryBody(body, (field) => [field.offset, stride]);
  }
  checkLength(8);
  const [packed, unpacked] = [0, 4].map((at) => dataView(body).getUint32(at, true));
  checkLength(8 + packed);
  if (unpacked !== size) throw unreadable(`The ${points} points need ${size} bytes, but unpack to ${unpacked}.`);
  // All of the first field's values come first, and so on.
  const fields = unpackLzf(body.subarray(8, 8 + packed), size);
  return new BinaryBody(fields, (field) => [field.offset * points, field.size * field.count]);
}

/** A float holds a packed colour as its bits, or as its value if a script converted it. As bits it is tiny or huge. */
function isPackedAsValue(value: number): boolean {
  return Number.isInteger(value) && Math.abs(value) < 2 ** 32;
}

function unpackNumber(value: number): number {
  if (isPackedAsValue(value)) return value;
  // Opaque colours with much red are NaNs, and text keeps nothing of their bits.
  if (Number.isNaN(value)) return 0x808080;
  float[0] = value;
  return floatBits[0];
}

class BinaryBody implements Body {
  private point = -1;
  private readonly view: DataView;

  constructor(
    bytes: Uint8Array,
    private readonly place: (field: Field) => [start: number, step: number],
  ) {
    this.view = dataView(bytes);
  }

  next(): void {
    this.point++;
  }

  reader(field: Field, element = 0): () => number {
    const { view } = this;
    const [first, step] = this.place(field);
    const start = first + element * field.size;
    // Nearly every field is a float, which is worth a call less.
    if (field.type === "F4") return () => view.getFloat32(start + this.point * step, true);
    const get = getterOf(field);
    return () => get(view, start + this.point * step);
  }

  packedReader(field: Field): () => number {
    const value = this.reader(field);
    if (field.type !== "F4") return () => unpackNumber(value());
    const bits = this.reader({ ...field, type: "U4" });
    return () => (isPackedAsValue(value()) ? value() : bits());
  }
}

class TextBody implements Body {
  private readonly lines: NumberLines;
  private point = 0;

  constructor(
    bytes: Uint8Array,
    private readonly header: Header,
  ) {
    const { points, columns, bodyStart } = header;
    const length = bytes.length - bodyStart;
    if (2 * points * columns - 1 > length) throw cutOff(`its ${points} points cannot fit in ${length} bytes`);
    this.lines = new NumberLines(bytes, " ", columns);
    this.lines.position = bodyStart;
  }

  next(): void {
    const { lines, header } = this;
    do {
      if (!lines.next()) throw cutOff(`it has ${this.point} of its ${header.points} points`);
    } while (lines.count === 0);
    if (lines.count < header.columns) {
      if (lines.isUnfinished) throw cutOff(`it has ${this.point} of its ${header.points} points`);
      throw unreadable(`${lines.describe()} has ${lines.count} values, where the header lists ${header.columns}.`);
    }
    if (lines.textCount > 0) throw unreadable(`${lines.describe()} has text where a number should be.`);
    if (lines.hasPoint && lines.hasComma) throw lines.mixedMarks();
    this.point++;
  }

  reader(field: Field, element = 0): () => number {
    const { values } = this.lines;
    const column = field.column + element;
    return () => values[column];
  }

  packedReader(field: Field): () => number {
    const value = this.reader(field);
    return () => unpackNumber(value());
  }
}
