/**
 * The usual PNG texture, 8-bit RGB or RGBA, is only inflated here, and the core undoes its filters. That takes about
 * half of sharp's time. Any other PNG, and one that looks damaged, is left to sharp.
 */
import { createInflate } from "node:zlib";
import { borrow } from "../parsing/buffer-pool.js";
import { dataView, signature } from "../parsing/bytes.js";
import type { Raster, Size } from "./codec.js";

export interface SimplePng extends Size {
  channels: 3 | 4;
  /** The contents of the IDAT chunks. */
  data: Uint8Array[];
}

/** The signature, and the length and type of the header chunk. */
const START = "\x89PNG\r\n\x1a\n\0\0\0\rIHDR";
const HEADER_END = 33;
/** A chunk's length, type and checksum. */
const CHUNK_FRAME = 12;
const CHANNELS_BY_COLOR_TYPE: Record<number, 3 | 4 | undefined> = { 2: 3, 6: 4 };
const LAST_FILTER = 4;
/** Each chunk costs an object, so a file that is cut into more is not taken. */
const MAX_CHUNKS = 1 << 16;

export function readSimplePng(bytes: Uint8Array): SimplePng | undefined {
  if (bytes.length < HEADER_END || signature(bytes, START.length) !== START) return undefined;
  const [bitDepth, colorType, compression, filterMethod, interlace] = bytes.subarray(24, 29);
  const channels = CHANNELS_BY_COLOR_TYPE[colorType];
  if (!channels || bitDepth !== 8 || compression || filterMethod || interlace) return undefined;
  const view = dataView(bytes);
  const data: Uint8Array[] = [];
  for (let at = HEADER_END, count = 0; at + CHUNK_FRAME <= bytes.length && count < MAX_CHUNKS; count++) {
    const end = at + CHUNK_FRAME + view.getUint32(at);
    const type = String.fromCharCode(bytes[at + 4], bytes[at + 5], bytes[at + 6], bytes[at + 7]);
    if (type === "IEND") return { width: view.getUint32(16), height: view.getUint32(20), channels, data };
    if (type === "tRNS") return undefined;
    if (type === "IDAT") data.push(bytes.subarray(at + 8, end - 4));
    at = end;
  }
  return undefined;
}

/** Gives a raster whose rows are still filtered. zlib's own checksum stands in for those of the chunks. */
export async function inflatePng({ width, height, channels, data }: SimplePng): Promise<Raster | undefined> {
  const rowBytes = 1 + width * channels;
  const length = rowBytes * height;
  const stream = data.length === 1 ? data[0] : Buffer.concat(data);
  const pixels = await inflateExactly(stream, length).catch(() => undefined);
  if (!pixels) return undefined;
  for (let at = 0; at < length; at += rowBytes) if (pixels[at] > LAST_FILTER) return undefined;
  return { width, height, channels, pixels, hasAlphaChannel: channels === 4, isFiltered: true };
}

/** Inflates into borrowed memory. Undefined if the stream holds more or less than `length`. */
async function inflateExactly(stream: Uint8Array, length: number): Promise<Uint8Array | undefined> {
  // With a byte to spare, zlib finishes in one call.
  const target = Buffer.from(borrow(length + 1), 0, length + 1);
  // Node has no option for where zlib writes, only these fields. Should it stop reading them, the chunks are copied.
  const inflater = Object.assign(createInflate(), { _outBuffer: target, _chunkSize: target.length });
  let filled = 0;
  for await (const chunk of inflater.end(stream)) {
    if (filled + chunk.length > length) return undefined;
    if (chunk.buffer !== target.buffer) target.set(chunk, filled);
    filled += chunk.length;
  }
  return filled === length ? target.subarray(0, length) : undefined;
}
