/** Gzip (RFC 1952), recognised by its content. It counts toward the same limit as zips do. */

import zlib from "node:zlib";
import { dataView, signature } from "../parsing/bytes.js";
import { cutOff } from "../parsing/problems.js";
import { RequestError } from "../scene/errors.js";
import { claimMemory } from "../scene/memory.js";
import { isBinaryStl } from "./stl-layout.js";
import { MAX_UNPACKED_BYTES } from "./zip/problems.js";

/** A gzipped file that a client compresses again in transit has two layers. */
const MAX_LAYERS = 2;
const HEADER_BYTES = 10;
const RESERVED_FLAGS = 0xe0;
/** Deflate cannot pack tighter than this. */
const MAX_RATIO = 1032;
const SAMPLE_BYTES = 16 << 10;
const CHUNK_BYTES = 1 << 20;
const GROWTH = 8;

/** A binary STL's header may hold anything, so its size decides. */
export function isGzip(bytes: Uint8Array): boolean {
  const hasHeader = bytes.length >= HEADER_BYTES && signature(bytes, 3) === "\x1f\x8b\x08";
  return hasHeader && (bytes[3] & RESERVED_FLAGS) === 0 && !isBinaryStl(bytes);
}

/** The size in the trailer. It is modulo 4 GiB, covers only the last member, and is noise in a cut-off file. */
export function listedSize(bytes: Uint8Array): number {
  return Math.min(dataView(bytes).getUint32(bytes.length - 4, true), MAX_RATIO * bytes.length);
}

/** Bytes that are not gzip are returned as they are. `room` is what is left of the limit on unpacked size. */
export function gunzip(bytes: Uint8Array, room = MAX_UNPACKED_BYTES): Uint8Array {
  let content = bytes;
  for (let layer = 0; layer < MAX_LAYERS && isGzip(content); layer++) {
    if (listedSize(content) > room && estimateSize(content) > room / 2) throw tooLarge();
    content = inflate(content, room);
  }
  return content;
}

/**
 * Refuses gzips that are over the limit together, even if their trailers lie, without holding their content.
 * Ordinary files cost only a sample.
 */
export async function checkGzipSizes(files: Uint8Array[]): Promise<void> {
  const packed = files.filter(isGzip);
  const total = (sizeOf: (bytes: Uint8Array) => number) => packed.reduce((sum, bytes) => sum + sizeOf(bytes), 0);
  if (total((bytes) => MAX_RATIO * bytes.length) <= MAX_UNPACKED_BYTES) return;
  if (total(estimateSize) <= MAX_UNPACKED_BYTES / 2) return;
  if (total((bytes) => Math.min(listedSize(bytes), 2 * estimateSize(bytes))) > MAX_UNPACKED_BYTES) throw tooLarge();
  let size = 0;
  for (const bytes of packed) {
    try {
      for await (const chunk of zlib.createGunzip({ chunkSize: CHUNK_BYTES }).end(bytes)) {
        size += chunk.length;
        if (size > MAX_UNPACKED_BYTES) throw tooLarge();
      }
    } catch (error) {
      // Damage is reported when the file is read.
      if (!isZlibError(error)) throw error;
    }
  }
}

/** The content of the first few kilobytes. Empty if those are damaged. */
export function gunzipStart(bytes: Uint8Array): Uint8Array {
  let start = bytes;
  for (let layer = 0; layer < MAX_LAYERS && isGzip(start); layer++) start = inflateSample(start);
  return start;
}

/** Assumes that the whole is packed as tightly as its start. */
function estimateSize(bytes: Uint8Array): number {
  return inflateSample(bytes).length * Math.max(1, bytes.length / SAMPLE_BYTES);
}

function inflateSample(bytes: Uint8Array): Uint8Array {
  try {
    return zlib.gunzipSync(bytes.subarray(0, SAMPLE_BYTES), { finishFlush: zlib.constants.Z_SYNC_FLUSH });
  } catch (error) {
    if (!isZlibError(error)) throw error;
    return new Uint8Array();
  }
}

/** Tries the listed size first, and then ever larger ones, so that memory is claimed before it is used. */
function inflate(bytes: Uint8Array, room: number): Uint8Array {
  const listed = listedSize(bytes);
  const isBelievable = listed <= room && listed >= bytes.length / 2 && listed <= 64 * estimateSize(bytes);
  for (let size = isBelievable ? listed : GROWTH * bytes.length; ; size *= GROWTH) {
    const most = Math.max(1, Math.min(size, room));
    claimMemory(most);
    const content = inflateUpTo(bytes, most);
    if (content) return content;
    if (most >= room) throw tooLarge();
  }
}

/** Undefined if there is more than `most`. */
function inflateUpTo(bytes: Uint8Array, most: number): Uint8Array | undefined {
  // With room to spare, zlib fills one buffer and copies nothing.
  const chunkSize = Math.max(most + 1, zlib.constants.Z_MIN_CHUNK);
  try {
    const content = zlib.gunzipSync(bytes, { chunkSize, maxOutputLength: most });
    return new Uint8Array(content.buffer, content.byteOffset, content.length);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ERR_BUFFER_TOO_LARGE") return undefined;
    if (code === "Z_BUF_ERROR") throw cutOff(`it is gzipped, but its ${bytes.length} bytes stop before the end`);
    if (!isZlibError(error)) throw error;
    throw new RequestError("unreadable_model", `The gzip data is damaged (${message}). Compress the file again.`);
  }
}

function isZlibError(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code?.startsWith("Z_") ?? false;
}

function tooLarge(): RequestError {
  const limit = `Gzips and zips together may unpack to at most ${MAX_UNPACKED_BYTES} bytes (1 GiB)`;
  return new RequestError("limit_exceeded", `${limit}, and those sent hold more. Send fewer or smaller files.`);
}
