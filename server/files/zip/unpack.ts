/** No entry may unpack to more than its listed size, so a limit on the listed sizes holds even when they lie. */

import zlib from "node:zlib";
import { quote, RequestError } from "../../scene/errors.js";
import { claimMemory } from "../../scene/memory.js";
import type { DirectoryEntry } from "./directory.js";
import { damaged, tooLarge } from "./problems.js";

const [STORED, DEFLATED] = [0, 8];
const OTHER_METHODS: Record<number, string> = { 9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "Zstandard", 95: "XZ" };
/** Deflate cannot pack tighter than this. */
const MAX_RATIO = 1032;
const CHUNK_BYTES = 1 << 20;

/** Node has had this since 20.15. Before, only sizes are checked. */
const crc32: typeof zlib.crc32 | undefined = zlib.crc32;

export function unpack(entry: DirectoryEntry, packed: Uint8Array): Uint8Array {
  checkReadable(entry);
  const bytes = entry.method === STORED || packed.length === 0 ? packed : inflate(entry, packed);
  checkResult(entry, bytes.length, crc32?.(bytes));
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** zlib inflates the next chunk on another thread while the caller works on this one. */
export async function* unpackChunks(entry: DirectoryEntry, packed: Uint8Array): AsyncGenerator<Uint8Array> {
  if (entry.method !== DEFLATED || entry.size <= CHUNK_BYTES) {
    const bytes = unpack(entry, packed);
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
    return;
  }
  checkReadable(entry);
  let size = 0;
  let crc: number | undefined;
  try {
    for await (const chunk of zlib.createInflateRaw({ chunkSize: CHUNK_BYTES }).end(packed)) {
      size += chunk.length;
      if (size > entry.size) throw understated(entry);
      // Claims memory for the arrays that the caller will build from the chunk.
      claimMemory(chunk.length);
      crc = crc32?.(chunk, crc);
      yield new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
    }
  } catch (error) {
    throw explain(entry, error);
  }
  checkResult(entry, size, crc);
}

function inflate(entry: DirectoryEntry, packed: Uint8Array): Uint8Array {
  claimMemory(entry.size);
  // With room to spare, zlib fills one buffer and copies nothing.
  const room = Math.max(entry.size + 1, zlib.constants.Z_MIN_CHUNK);
  try {
    return zlib.inflateRawSync(packed, { chunkSize: room, maxOutputLength: Math.max(entry.size, 1) });
  } catch (error) {
    throw explain(entry, error);
  }
}

function checkReadable({ name, method, isEncrypted, size, packedSize }: DirectoryEntry): void {
  if (isEncrypted) {
    throw new RequestError("unreadable_model", `${quote(name)} in the zip is encrypted. Pack it without a password.`);
  }
  if (method !== STORED && method !== DEFLATED) {
    const cause = `${quote(name)} in the zip is compressed with ${OTHER_METHODS[method] ?? `method ${method}`}`;
    throw new RequestError("unreadable_model", `${cause}, which is not read. Pack it with Deflate.`);
  }
  if (size > MAX_RATIO * packedSize) throw damaged(`${quote(name)} cannot hold ${size} bytes in ${packedSize}`);
}

function checkResult(entry: DirectoryEntry, size: number, crc: number | undefined): void {
  if (size !== entry.size) throw damaged(`${quote(entry.name)} has ${size} bytes where ${entry.size} are listed`);
  if (size > 0 && crc !== undefined && crc !== entry.crc) throw damaged(`${quote(entry.name)} fails its checksum`);
}

function understated({ name, size }: DirectoryEntry): RequestError {
  return tooLarge(`this one understates its size: ${quote(name)} holds more than the ${size} bytes listed for it`);
}

function explain(entry: DirectoryEntry, error: unknown): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === "ERR_BUFFER_TOO_LARGE") return understated(entry);
  return code?.startsWith("Z_") ? damaged(`${quote(entry.name)} does not inflate (${message})`) : error;
}
