import { dataView } from "../../../parsing/bytes.js";
import { cutOff, unreadable } from "../../../parsing/problems.js";
import type { RequestError } from "../../../scene/errors.js";

export function damaged(what: string): RequestError {
  return unreadable(`The USD crate file is damaged: ${what}.`);
}

/** The item that an index in the file stands for. */
export function lookUp<T>(table: ArrayLike<T>, index: number, thing: string): T {
  const item = table[index];
  if (item === undefined) throw damaged(`it refers to ${thing} ${index}, which it does not have`);
  return item;
}

/** Reads little-endian values in turn, and refuses to pass the end of the file. */
export class Cursor {
  constructor(
    private readonly bytes: Uint8Array,
    public position = 0,
    readonly view = dataView(bytes),
  ) {}

  at(position: number): Cursor {
    return new Cursor(this.bytes, position, this.view);
  }

  /** Returns where the skipped bytes start. */
  skip(length: number): number {
    const start = this.position;
    if (start < 0) throw damaged("an offset points before its start");
    if (start + length > this.bytes.length) {
      throw cutOff(`it has ${this.bytes.length} bytes, and refers to data up to byte ${start + length}`);
    }
    this.position += length;
    return start;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.position);
  }

  uint8(): number {
    return this.bytes[this.skip(1)];
  }

  uint32(): number {
    return this.view.getUint32(this.skip(4), true);
  }

  uint64(): number {
    return this.uint32() + this.uint32() * 2 ** 32;
  }

  int64(): number {
    return this.uint32() + (this.uint32() | 0) * 2 ** 32;
  }

  double(): number {
    return this.view.getFloat64(this.skip(8), true);
  }

  /** Follows an offset that counts from its own position. */
  jump(): void {
    const start = this.position;
    this.position = start + this.int64();
  }
}
