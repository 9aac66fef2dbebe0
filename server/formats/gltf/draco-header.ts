/** The counts at the start of a Draco 2.2 mesh, so that limits are checked before the decoder allocates. */

import { signature } from "../../parsing/bytes.js";
import { unreadable } from "../../parsing/problems.js";

const HEADER_BYTES = 11;
const MESH = 1;
const SEQUENTIAL = 0;
const HAS_METADATA = 0x80;

export function dracoCounts(bytes: Uint8Array, path: string): { faces: number; vertices: number } {
  if (signature(bytes, 5) !== "DRACO") throw unreadable(`${path} holds no Draco data.`);
  const [major, minor, geometry, method, , highFlags] = bytes.subarray(5, HEADER_BYTES);
  if (major !== 2 || minor !== 2 || geometry !== MESH) {
    throw unreadable(`${path} is not a triangle mesh in Draco's bitstream 2.2, which is what glTF allows.`);
  }
  const cursor = new Cursor(bytes, path);
  if (highFlags & HAS_METADATA) skipMetadata(cursor);
  if (method === SEQUENTIAL) return { faces: cursor.varint(), vertices: cursor.varint() };
  // Edgebreaker starts with its kind of traversal.
  cursor.byte();
  return { vertices: cursor.varint(), faces: cursor.varint() };
}

function skipMetadata(cursor: Cursor): void {
  for (let attributes = cursor.varint(); attributes > 0; attributes--) {
    cursor.varint();
    skipTree(cursor);
  }
  skipTree(cursor);
}

/** Named values, then named subtrees. */
function skipTree(cursor: Cursor): void {
  for (let pending = 1; pending > 0; ) {
    for (let entries = cursor.varint(); entries > 0; entries--) {
      cursor.skip(cursor.byte());
      cursor.skip(cursor.varint());
    }
    pending += cursor.varint() - 1;
    if (pending > 0) cursor.skip(cursor.byte());
  }
}

class Cursor {
  private at = HEADER_BYTES;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly path: string,
  ) {}

  skip(length: number): void {
    this.at += length;
  }

  byte(): number {
    if (this.at >= this.bytes.length) throw unreadable(`${this.path} ends inside its Draco header.`);
    return this.bytes[this.at++];
  }

  varint(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      value += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) break;
    }
    return value;
  }
}
