import { RequestError } from "../../scene/errors.js";

export function broken(cause: string): RequestError {
  return new RequestError("unreadable_model", `${cause} Save the environment again as OpenEXR, with ZIP compression.`);
}

export function damaged(): RequestError {
  return broken("Its compressed pixels are damaged.");
}

/** Reads little-endian values in turn. `atEnd` makes the error for a read past the last byte. */
export class Cursor {
  at = 0;
  private readonly buffer: Buffer;

  constructor(
    bytes: Uint8Array,
    private readonly atEnd: () => Error = damaged,
  ) {
    this.buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get left(): number {
    return this.buffer.length - this.at;
  }

  /** Gives where the skipped bytes start. */
  skip(count: number): number {
    if (count < 0 || count > this.left) throw this.atEnd();
    this.at += count;
    return this.at - count;
  }

  bytes(count: number): Uint8Array {
    return this.buffer.subarray(this.skip(count), this.at);
  }

  u8(): number {
    return this.buffer[this.skip(1)];
  }

  u16(): number {
    return this.buffer.readUInt16LE(this.skip(2));
  }

  i32(): number {
    return this.buffer.readInt32LE(this.skip(4));
  }

  u64(): number {
    return Number(this.buffer.readBigUInt64LE(this.skip(8)));
  }

  /** Text that ends in a zero byte. */
  name(): string {
    const length = this.buffer.indexOf(0, this.at) - this.at;
    if (length > 255) throw broken("A name in it is over 255 bytes long.");
    return this.buffer.toString("utf8", this.skip(length < 0 ? -1 : length + 1), this.at - 1);
  }
}
