/**
 * The central directory at a zip's end (PKWARE's APPNOTE, 4.3). It has true sizes even for streamed entries.
 * A zip is read from the back: each record gives the offset of the one above it here.
 *
 *     LOCAL, name, extra fields, data         for each file
 *     ENTRY, name, extra fields, comment      for each file: the central directory
 *     END_64, LOCATOR_64                      in Zip64 only
 *     END, comment
 */

import { dataView } from "../../parsing/bytes.js";
import { cutOff } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import { decodeNames, extraField, nameBytes } from "./names.js";
import { checkEntryCount, checkNameLength, damaged } from "./problems.js";

const LOCAL = { signature: 0x04034b50, bytes: 30, nameLength: 26, extraLength: 28 };
const ENTRY = { signature: 0x02014b50, bytes: 46, flags: 8, method: 10, crc: 16, packed: 20, size: 24, offset: 42 };
const ENTRY_LENGTHS = { name: 28, extra: 30, comment: 32 };
const END = { signature: 0x06054b50, bytes: 22, count: 10, offset: 16, commentLength: 20 };
const LOCATOR_64 = { signature: 0x07064b50, bytes: 20, offset: 8 };
const END_64 = { signature: 0x06064b50, bytes: 56, count: 32, offset: 48 };
const ZIP64_FIELD = 1;
const SEE_ZIP64 = 0xffffffff;
const MAX_COMMENT_BYTES = 0xffff;

export interface DirectoryEntry {
  name: string;
  size: number;
  packedSize: number;
  /** Where the entry's local header starts. */
  offset: number;
  method: number;
  crc: number;
  isEncrypted: boolean;
}

export function readDirectory(bytes: Uint8Array): DirectoryEntry[] {
  const view = dataView(bytes);
  const { count, offset } = locateDirectory(view);
  checkEntryCount(count);
  const entries: Omit<DirectoryEntry, "name">[] = [];
  const names: Uint8Array[] = [];
  for (let at = offset; entries.length < count; ) {
    if (!isAt(view, at, ENTRY)) throw damaged(`entry ${entries.length + 1} of the ${count} that it lists is missing`);
    const name = at + ENTRY.bytes;
    const extra = name + view.getUint16(at + ENTRY_LENGTHS.name, true);
    const comment = extra + view.getUint16(at + ENTRY_LENGTHS.extra, true);
    const fields = bytes.subarray(extra, comment);
    const stored = nameBytes(bytes.subarray(name, extra), fields);
    checkNameLength(stored.length);
    names.push(stored);
    entries.push(readEntry(view, at, fields));
    at = comment + view.getUint16(at + ENTRY_LENGTHS.comment, true);
  }
  return decodeNames(names).map((name, index) => ({ ...entries[index], name }));
}

/** An entry's bytes as they lie in the archive. */
export function packedBytes(bytes: Uint8Array, { name, offset, packedSize }: DirectoryEntry): Uint8Array {
  const view = dataView(bytes);
  if (!isAt(view, offset, LOCAL)) throw damaged(`${quote(name)} is not where its directory says`);
  const lengths = view.getUint16(offset + LOCAL.nameLength, true) + view.getUint16(offset + LOCAL.extraLength, true);
  const start = offset + LOCAL.bytes + lengths;
  if (start + packedSize > bytes.length) throw damaged(`${quote(name)} runs past its end`);
  return bytes.subarray(start, start + packedSize);
}

function isAt(view: DataView, at: number, record: { signature: number; bytes: number }): boolean {
  return at >= 0 && at + record.bytes <= view.byteLength && view.getUint32(at, true) === record.signature;
}

function getUint64(view: DataView, at: number): number {
  return Number(view.getBigUint64(at, true));
}

function locateDirectory(view: DataView): { count: number; offset: number } {
  const end = findEnd(view);
  const locator = end - LOCATOR_64.bytes;
  const end64 = isAt(view, locator, LOCATOR_64) ? getUint64(view, locator + LOCATOR_64.offset) : -1;
  if (isAt(view, end64, END_64)) {
    return { count: getUint64(view, end64 + END_64.count), offset: getUint64(view, end64 + END_64.offset) };
  }
  return { count: view.getUint16(end + END.count, true), offset: view.getUint32(end + END.offset, true) };
}

function findEnd(view: DataView): number {
  const last = view.byteLength - END.bytes;
  for (let at = last; at >= Math.max(0, last - MAX_COMMENT_BYTES); at--) {
    if (isAt(view, at, END) && at + view.getUint16(at + END.commentLength, true) <= last) return at;
  }
  throw cutOff(`it is a zip archive, but its ${view.byteLength} bytes stop before the list of files at the end`);
}

function readEntry(view: DataView, at: number, extra: Uint8Array): Omit<DirectoryEntry, "name"> {
  const wide = dataView(extraField(extra, ZIP64_FIELD) ?? extra.subarray(0, 0));
  let used = 0;
  const [size, packedSize, offset] = [ENTRY.size, ENTRY.packed, ENTRY.offset].map((field) => {
    const value = view.getUint32(at + field, true);
    return value === SEE_ZIP64 && 8 * used + 8 <= wide.byteLength ? getUint64(wide, 8 * used++) : value;
  });
  return {
    size,
    packedSize,
    offset,
    method: view.getUint16(at + ENTRY.method, true),
    crc: view.getUint32(at + ENTRY.crc, true),
    isEncrypted: (view.getUint16(at + ENTRY.flags, true) & 1) !== 0,
  };
}
