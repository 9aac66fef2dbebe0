import { isUtf8 } from "node:buffer";
import { crc32 } from "node:zlib";
import { dataView } from "../../parsing/bytes.js";
import { legacyDecoder } from "../spellings.js";

const UNICODE_PATH_FIELD = 0x7075;
/** A version and a checksum come before the name. */
const UNICODE_PATH_START = 5;
const utf8 = new TextDecoder();

/** An entry's name, from its Unicode field if it has one. A checksum that differs shows that the entry was renamed since. */
export function nameBytes(name: Uint8Array, extra: Uint8Array): Uint8Array {
  const field = extraField(extra, UNICODE_PATH_FIELD);
  if (!field || field.length <= UNICODE_PATH_START || field[0] !== 1) return name;
  const stored = field.subarray(UNICODE_PATH_START);
  return dataView(field).getUint32(1, true) === crc32(name) && isUtf8(stored) ? stored : name;
}

/**
 * Many archivers write UTF-8 without setting its flag, so the flag is not read. By the specification other names are in
 * code page 437, but Windows writes them in its own.
 */
export function decodeNames(names: Uint8Array[]): string[] {
  const decodeLegacy = legacyDecoder(
    names.filter((name) => !isUtf8(name)),
    "cp437",
  );
  return names.map((name) => (isUtf8(name) ? utf8.decode(name) : decodeLegacy(name)).replaceAll("\\", "/"));
}

export function extraField(extra: Uint8Array, id: number): Uint8Array | undefined {
  const view = dataView(extra);
  for (let at = 0; at + 4 <= extra.length; ) {
    const end = at + 4 + view.getUint16(at + 2, true);
    if (view.getUint16(at, true) === id) return extra.subarray(at + 4, end);
    at = end;
  }
  return undefined;
}
