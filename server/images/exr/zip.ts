/** The methods that work on bytes: RLE, ZIPS, ZIP and PXR24. */
import { constants, inflateSync } from "node:zlib";
import { type Block, FLOAT, readRows, readSamples } from "./block.js";
import { damaged } from "./cursor.js";

export function decompressRle(data: Uint8Array, block: Block): void {
  readRows(undoPredictor(expandRuns(data, block.bytes)), block);
}

export function decompressZip(data: Uint8Array, block: Block): void {
  readRows(undoPredictor(inflate(data, block.bytes)), block);
}

/** Each row of a channel holds differences, split into planes from the highest byte. A float has lost its lowest. */
export function decompressPxr24(data: Uint8Array, { width, height, channels, planes }: Block): void {
  const keptBytes = channels.map(({ type, bytes }) => (type === FLOAT ? 3 : bytes));
  const stored = inflate(data, width * height * keptBytes.reduce((sum, bytes) => sum + bytes));
  const line = new Uint8Array(4 * width);
  for (let row = 0, at = 0; row < height; row++) {
    for (const [index, { type, bytes }] of channels.entries()) {
      const [plane, kept] = [planes[index], keptBytes[index]];
      if (plane) {
        sumDifferences(
          stored.subarray(at),
          kept,
          bytes === 2 ? new Uint16Array(line.buffer, 0, width) : new Uint32Array(line.buffer),
        );
        readSamples(line, type, plane.subarray(row * width, (row + 1) * width));
      }
      at += width * kept;
    }
  }
}

function sumDifferences(bytePlanes: Uint8Array, planeCount: number, samples: Uint16Array | Uint32Array): void {
  const lostBits = 8 * (samples.BYTES_PER_ELEMENT - planeCount);
  for (let x = 0, sum = 0; x < samples.length; x++) {
    let difference = 0;
    for (let plane = 0; plane < planeCount; plane++)
      difference = (difference << 8) | bytePlanes[plane * samples.length + x];
    sum = (sum + (difference << lostBits)) | 0;
    samples[x] = sum;
  }
}

/** The result has exactly `length` bytes. */
export function inflate(data: Uint8Array, length: number): Uint8Array {
  if (length === 0) return new Uint8Array();
  try {
    const bytes = inflateSync(data, {
      maxOutputLength: length,
      chunkSize: Math.max(length + 1, constants.Z_MIN_CHUNK),
    });
    if (bytes.length === length) return bytes;
  } catch {
    // zlib's own message would tell the user no more.
  }
  throw damaged();
}

/** A negative count is of bytes to copy. Any other repeats the next byte once more than it says. */
export function expandRuns(data: Uint8Array, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let [from, to] = [0, 0];
  while (from < data.length && to < length) {
    const code = (data[from++] << 24) >> 24;
    if (code < 0) for (let i = code; i < 0; i++) bytes[to++] = data[from++];
    else {
      for (let i = 0; i <= code; i++) bytes[to++] = data[from];
      from++;
    }
  }
  if (from !== data.length || to !== length) throw damaged();
  return bytes;
}

/** The bytes at even places are stored before those at odd places, each as its difference from the last, plus 128. */
export function undoPredictor(stored: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(stored.length);
  let [from, value] = [0, 128];
  for (let first = 0; first < 2; first++) {
    for (let to = first; to < bytes.length; to += 2) {
      value = (value + stored[from++] - 128) & 255;
      bytes[to] = value;
    }
  }
  return bytes;
}
