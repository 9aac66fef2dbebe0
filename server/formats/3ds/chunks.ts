/** A 3DS file is a tree of chunks, each an id, a length, its own data and then its children. */

import { Cursor } from "../../parsing/cursor.js";
import { cutOff, unreadable } from "../../parsing/problems.js";
import type { Vec3 } from "../../scene/model.js";
import { decodeText } from "../../scene/text.js";

const HEADER_BYTES = 6;
const MAX_NAME_BYTES = 1024;

/** The main chunk's content. Writers miscount its length, so only a child that is not whole shows a cut. */
export function openMain(bytes: Uint8Array): Cursor {
  const main = new Cursor(bytes, 2);
  const length = main.uint32();
  if (length <= bytes.length) return main;
  for (const probe = main.at(main.position); probe.remaining > 0; ) {
    probe.skip(2);
    const size = probe.uint32() - HEADER_BYTES;
    if (size > probe.remaining) throw cutOff(`it has ${bytes.length} of its ${length} bytes`);
    probe.skip(Math.max(size, 0));
  }
  return main;
}

/** A child that overruns its parent ends with it, and padding with zeros ends the list. */
export function* children(parent: Cursor): Generator<[id: number, content: Cursor]> {
  while (parent.remaining >= HEADER_BYTES) {
    const [id, length] = [parent.uint16(), parent.uint32()];
    if (id === 0 && length === 0) return;
    const name = `The chunk 0x${id.toString(16).padStart(4, "0")}`;
    if (length < HEADER_BYTES) throw unreadable(`${name} has a length of ${length} bytes.`);
    yield [id, parent.section(Math.min(length - HEADER_BYTES, parent.remaining), name)];
  }
}

export function* childrenWithId(parent: Cursor, wanted: number): Generator<Cursor> {
  for (const [id, content] of children(parent)) if (id === wanted) yield content;
}

export function readName(chunk: Cursor): string {
  const start = chunk.position;
  while (chunk.remaining > 0 && chunk.bytes[chunk.position] !== 0) chunk.position++;
  const name = decodeText(chunk.bytes.subarray(start, Math.min(chunk.position, start + MAX_NAME_BYTES)));
  if (chunk.remaining > 0) chunk.skip(1);
  return name;
}

export function readVector(chunk: Cursor): Vec3 {
  return [chunk.float(), chunk.float(), chunk.float()];
}

/** A count, then that many tuples. */
export function readFloats(chunk: Cursor, size: number): Float32Array {
  return new Float32Array(new Uint8Array(chunk.take(4 * size * chunk.uint16())).buffer);
}
