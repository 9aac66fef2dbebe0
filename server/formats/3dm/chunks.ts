/** The outer chunks of a 3DM file, for what is needed without starting rhino3dm. */

import { plainReferences, type References } from "../../files/references.js";
import { dataView, signature } from "../../parsing/bytes.js";

const HEADER_BYTES = 32;
const VERSION_AT = 24;
/** From this version on, a chunk's length has eight bytes. */
const WIDE_VERSION = 50;
/** A chunk with this bit in its type has a value in place of a length. */
const SHORT = 0x80000000;
const MATERIAL_TABLE = 0x10000010;
const END_OF_FILE = 0x00007fff;
const IMAGE_NAME = /\.(png|jpe?g|bmp|tga|tiff?|webp|gif)$/i;
const MAX_PATH = 1024;

function* chunks(bytes: Uint8Array): Generator<{ type: number; body: Uint8Array }> {
  const view = dataView(bytes);
  const isWide = Number(signature(bytes, HEADER_BYTES).slice(VERSION_AT)) >= WIDE_VERSION;
  const headBytes = isWide ? 12 : 8;
  for (let at = HEADER_BYTES; at + headBytes <= bytes.length; ) {
    const type = view.getUint32(at, true);
    const value = isWide ? Number(view.getBigUint64(at + 4, true)) : view.getUint32(at + 4, true);
    const start = at + headBytes;
    at = start + (type & SHORT ? 0 : value);
    if (at <= bytes.length) yield { type, body: bytes.subarray(start, at) };
  }
}

export function hasEndMark(bytes: Uint8Array): boolean {
  for (const { type } of chunks(bytes)) if (type === END_OF_FILE) return true;
  return false;
}

export function rhinoReferences(bytes: Uint8Array): References {
  for (const { type, body } of chunks(bytes)) {
    if (type === MATERIAL_TABLE) return plainReferences([...new Set(imageNames(body))]);
  }
  return { named: [] };
}

/** A string is a count and that many UTF-16 units, of which only the last is zero. */
function* imageNames(table: Uint8Array): Generator<string> {
  const data = Buffer.from(table.buffer, table.byteOffset, table.length);
  for (let at = 0; at + 4 < data.length; at++) {
    const count = data.readUInt32LE(at);
    const end = at + 4 + 2 * count;
    if (count < 2 || count > MAX_PATH || end > data.length) continue;
    let zero = at + 4;
    while (zero < end && data.readUInt16LE(zero) !== 0) zero += 2;
    if (zero !== end - 2) continue;
    const text = data.toString("utf16le", at + 4, zero);
    if (IMAGE_NAME.test(text)) yield text;
  }
}
