/**
 * Block compression, BC1 to BC5. Each block of 8 or 16 bytes holds 4 × 4 pixels, as steps between two endpoints.
 *
 *     BC1   | RGB 565 | RGB 565 | 16 × 2-bit index |
 *     BC4   | u8 | u8 | 16 × 3-bit index |
 *     BC2   | 16 × 4-bit alpha | BC1 |
 *     BC3   | BC4 for alpha | BC1 |
 *     BC5   | BC4 for x | BC4 for y |
 */

import { expectBytes, readWord } from "./packed.js";

export interface BlockFormat {
  blockBytes: number;
  /** Writes the block at `at` to 16 words, row by row, each with red lowest and alpha highest. */
  decode(data: Uint8Array, at: number, block: Int32Array): void;
}

const OPAQUE = 0xff << 24;
/** The shift of each channel in a word. */
const [RED, GREEN, BLUE, ALPHA] = [0, 8, 16, 24];
const palette = new Int32Array(8);

export function decodeBlocks(data: Uint8Array, width: number, height: number, format: BlockFormat): Int32Array {
  expectBytes(data, Math.ceil(width / 4) * Math.ceil(height / 4) * format.blockBytes);
  const words = new Int32Array(width * height);
  const block = new Int32Array(16);
  for (let top = 0, at = 0; top < height; top += 4) {
    const rows = Math.min(4, height - top);
    for (let left = 0; left < width; left += 4, at += format.blockBytes) {
      format.decode(data, at, block);
      const columns = Math.min(4, width - left);
      for (let y = 0; y < rows; y++) {
        for (let x = 0; x < columns; x++) words[(top + y) * width + left + x] = block[4 * y + x];
      }
    }
  }
  return words;
}

export const bc1: BlockFormat = { blockBytes: 8, decode: (data, at, block) => readColors(data, at, block, true) };

export const bc2: BlockFormat = {
  blockBytes: 16,
  decode(data, at, block) {
    readColors(data, at + 8, block, false);
    for (let pixel = 0; pixel < 16; pixel++) {
      const alpha = (data[at + (pixel >> 1)] >> (4 * (pixel & 1))) & 0xf;
      block[pixel] = (block[pixel] & ~OPAQUE) | ((17 * alpha) << ALPHA);
    }
  },
};

export const bc3: BlockFormat = {
  blockBytes: 16,
  decode(data, at, block) {
    readColors(data, at + 8, block, false);
    readChannel(data, at, block, ALPHA, false);
  },
};

export const [bc4, signedBc4] = [false, true].map(
  (isSigned): BlockFormat => ({
    blockBytes: 8,
    decode(data, at, block) {
      readChannel(data, at, block, RED, isSigned);
      for (let pixel = 0; pixel < 16; pixel++) block[pixel] = OPAQUE | ((block[pixel] & 0xff) * 0x010101);
    },
  }),
);

/** BC5 holds a normal's x and y. Its z, which makes its length 1, goes in blue. */
export const [bc5, signedBc5] = [false, true].map(
  (isSigned): BlockFormat => ({
    blockBytes: 16,
    decode(data, at, block) {
      readChannel(data, at, block, RED, isSigned);
      readChannel(data, at + 8, block, GREEN, isSigned);
      for (let pixel = 0; pixel < 16; pixel++) {
        const x = (block[pixel] & 0xff) - 127.5;
        const y = ((block[pixel] >> GREEN) & 0xff) - 127.5;
        const z = Math.sqrt(Math.max(127.5 ** 2 - x * x - y * y, 0));
        block[pixel] = OPAQUE | ((z + 128) << BLUE) | (block[pixel] & 0xffff);
      }
    },
  }),
);

/** Two RGB 565 endpoints, then two bits a pixel. In BC1, endpoints in rising order make the last entry transparent. */
function readColors(data: Uint8Array, at: number, block: Int32Array, mayCutOut: boolean): void {
  const first = readWord(data, at, 2);
  const second = readWord(data, at + 2, 2);
  const cutsOut = mayCutOut && first <= second;
  palette[0] = fromRgb565(first);
  palette[1] = fromRgb565(second);
  palette[2] = mix(palette[0], palette[1], cutsOut ? 1 / 2 : 1 / 3);
  palette[3] = cutsOut ? 0 : mix(palette[0], palette[1], 2 / 3);
  const indices = readWord(data, at + 4, 4);
  for (let pixel = 0; pixel < 16; pixel++) block[pixel] = palette[(indices >> (2 * pixel)) & 3];
}

/** Two byte endpoints, then three bits a pixel. Endpoints in rising order give up two steps for exact 0 and 255. */
function readChannel(data: Uint8Array, at: number, block: Int32Array, shift: number, isSigned: boolean): void {
  // Flipping the top bit takes −128..127 to 0..255.
  const first = isSigned ? data[at] ^ 0x80 : data[at];
  const second = isSigned ? data[at + 1] ^ 0x80 : data[at + 1];
  const steps = first > second ? 7 : 5;
  palette[0] = first;
  palette[1] = second;
  palette[6] = 0;
  palette[7] = 255;
  for (let step = 1; step < steps; step++) palette[step + 1] = first + ((second - first) * step) / steps + 0.5;
  for (let half = 0; half < 2; half++) {
    let indices = readWord(data, at + 2 + 3 * half, 3);
    for (let pixel = 8 * half; pixel < 8 * half + 8; pixel++, indices >>= 3) {
      block[pixel] = (block[pixel] & ~(0xff << shift)) | (palette[indices & 7] << shift);
    }
  }
}

function fromRgb565(value: number): number {
  const red = widen(value >> 11, 5);
  const green = widen((value >> 5) & 0x3f, 6);
  return OPAQUE | red | (green << GREEN) | (widen(value & 0x1f, 5) << BLUE);
}

/** A value of 4 to 8 bits as a byte, by repeating its top bits. */
export function widen(value: number, bits: number): number {
  return (value << (8 - bits)) | (value >> (2 * bits - 8));
}

function mix(from: number, to: number, share: number): number {
  let word = OPAQUE;
  for (let shift = RED; shift <= BLUE; shift += 8) {
    const start = (from >> shift) & 0xff;
    word |= (start + (((to >> shift) & 0xff) - start) * share + 0.5) << shift;
  }
  return word;
}
