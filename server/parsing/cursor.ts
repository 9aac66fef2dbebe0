import { dataView } from "./bytes.js";
import { cutOff, unreadable } from "./problems.js";

/** Reads little-endian values in turn, and refuses to pass the end of the file. */
export class Cursor {
  constructor(
    readonly bytes: Uint8Array,
    public position = 0,
    readonly view = dataView(bytes),
    /** For errors, if the bytes are only a part of the file. */
    private readonly name?: string,
  ) {}

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  at(position: number): Cursor {
    return new Cursor(this.bytes, position, this.view, this.name);
  }

  /** Takes `length` bytes, to be read on their own. `name` starts a sentence. */
  section(length: number, name: string): Cursor {
    return new Cursor(this.take(length), 0, undefined, name);
  }

  /** Returns where the skipped bytes start. */
  skip(length: number): number {
    const start = this.position;
    if (start < 0) throw unreadable("An offset points before the start of the file.");
    if (start + length > this.bytes.length) {
      if (this.name) throw unreadable(`${this.name} is too short for its content.`);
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

  uint16(): number {
    return this.view.getUint16(this.skip(2), true);
  }

  float(): number {
    return this.view.getFloat32(this.skip(4), true);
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
