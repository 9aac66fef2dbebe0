/** The counts at the start of Draco data, so that limits are checked before the decoder allocates. */

import { signature } from "../bytes.js";
import { unreadable } from "../problems.js";

export interface DracoHeader {
  isMesh: boolean;
  faces: number;
  vertices: number;
}

const HEADER_BYTES = 11;
const MESH = 1;
const SEQUENTIAL = 0;
const HAS_METADATA = 0x80;
/** The major version is the high byte. */
const [V2_0, V2_2, V2_3] = [0x200, 0x202, 0x203];

/** `path` names the data in messages. */
export function readDracoHeader(bytes: Uint8Array, path: string): DracoHeader {
  if (signature(bytes, 5) !== "DRACO") throw unreadable(`${path} holds no Draco data.`);
  const [major, minor, geometry, method, , highFlags] = bytes.subarray(5, HEADER_BYTES);
  const version = (major << 8) | minor;
  const isMesh = geometry === MESH;
  if (version > (isMesh ? V2_2 : V2_3)) {
    throw unreadable(`${path} is in Draco's bitstream ${major}.${minor}, which is newer than those that are read.`);
  }
  const cursor = new Cursor(bytes, path);
  if (highFlags & HAS_METADATA) skipMetadata(cursor);
  if (!isMesh) return { isMesh, faces: 0, vertices: cursor.uint32() };

  // Older versions give each count four bytes.
  const count = () => (version < (method === SEQUENTIAL ? V2_2 : V2_0) ? cursor.uint32() : cursor.varint());
  if (method === SEQUENTIAL) return { isMesh, faces: count(), vertices: count() };
  // Edgebreaker starts with its kind of traversal, and before 2.2 with the number of vertices that it adds.
  cursor.byte();
  if (version < V2_2) count();
  return { isMesh, vertices: count(), faces: count() };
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

  uint32(): number {
    return this.byte() + this.byte() * 2 ** 8 + this.byte() * 2 ** 16 + this.byte() * 2 ** 24;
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
