/**
 * B44 and B44A. Channels that are not half are stored as they are. The others are cut into 4 × 4 samples, of 14 bytes:
 *
 *   │ first sample: 16 bits │ shift: 6 │ 15 differences: 6 each │
 *
 * A shift of 13 or more says that all the samples are equal, and no differences follow.
 */
import { type Block, HALF, HALVES, readSamples } from "./block.js";
import { Cursor } from "./cursor.js";
import { Bits } from "./huffman.js";

const FLAT_SHIFT = 13;

export function decompressB44(data: Uint8Array, { width, height, channels, planes }: Block): void {
  const cursor = new Cursor(data);
  const bits = new Bits(data);
  const square = new Uint16Array(16);
  for (const [index, { type, bytes, isPerceptual }] of channels.entries()) {
    const plane = planes[index];
    if (type !== HALF) {
      const samples = cursor.bytes(width * height * bytes);
      if (plane) readSamples(samples, type, plane);
      continue;
    }
    for (let top = 0; top < height; top += 4) {
      for (let left = 0; left < width; left += 4) {
        bits.at = 8 * cursor.skip(data[cursor.at + 2] >> 2 >= FLAT_SHIFT ? 3 : 14);
        if (!plane) continue;
        readSquare(bits, square);
        for (let i = 0; i < 16; i++) {
          const [x, y] = [left + (i >> 2), top + (i & 3)];
          if (x < width && y < height) plane[y * width + x] = toValue(square[i], isPerceptual);
        }
      }
    }
  }
}

/** By columns. The first column differs from the sample above, and the others from the one on the left. */
function readSquare(bits: Bits, square: Uint16Array): void {
  square.fill(bits.read(16));
  const shift = bits.read(6);
  if (shift >= FLAT_SHIFT) return;
  for (let i = 1; i < 16; i++) square[i] = square[i < 4 ? i - 1 : i - 4] + ((bits.read(6) - 32) << shift);
}

/** Halves are stored so that their order is that of unsigned integers. */
function toValue(ordered: number, isPerceptual: boolean): number {
  const value = HALVES[ordered & 0x8000 ? ordered & 0x7fff : ~ordered & 0xffff];
  return isPerceptual ? 8 * Math.log(value) : value;
}
