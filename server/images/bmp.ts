/** Uncompressed Windows bitmaps, of 1 to 32 bits a pixel. */

import { dataView, signature } from "../parsing/bytes.js";
import { type Codec, type Size, UnreadableImage } from "./codec.js";
import {
  ARGB_8888,
  byMasks,
  byPalette,
  expectBytes,
  type Masks,
  RGB_555,
  RGB_888,
  readWord,
  toRaster,
} from "./packed.js";

const FILE_HEADER_BYTES = 14;
const INFO_HEADER_BYTES = 40;
const MASKS_AT = FILE_HEADER_BYTES + INFO_HEADER_BYTES;
const [PLAIN, BIT_FIELDS] = [0, 3];

export const bmp: Codec = {
  matches: (bytes) => signature(bytes, 2) === "BM",
  measure,

  decode(bytes) {
    const { width, height } = measure(bytes);
    const view = dataView(bytes);
    const start = view.getUint32(10, true);
    const bits = view.getUint16(28, true);
    if (![1, 2, 4, 8, 16, 24, 32].includes(bits)) throw new UnreadableImage(`it is a BMP of ${bits} bits a pixel`);
    const rowBytes = 4 * Math.ceil((width * bits) / 32);
    expectBytes(bytes, start + rowBytes * (height - 1) + Math.ceil((width * bits) / 8));
    const masks = readMasks(bytes, bits);
    const palette = bytes.subarray(FILE_HEADER_BYTES + view.getUint32(14, true), start).subarray(0, 4 * 256);
    const unpack = bits > 8 ? byMasks(masks) : byPalette(palette, 4, byMasks(RGB_888));
    const isTopDown = view.getInt32(22, true) < 0;
    const words = new Int32Array(width * height);
    for (let y = 0; y < height; y++) {
      const row = start + rowBytes * (isTopDown ? y : height - 1 - y);
      for (let x = 0; x < width; x++) words[y * width + x] = unpack(valueAt(bytes, row, x * bits, bits));
    }
    return toRaster(words, width, height, bits > 8 && masks[3] !== 0);
  },
};

function measure(bytes: Uint8Array): Size {
  expectBytes(bytes, MASKS_AT);
  const view = dataView(bytes);
  if (view.getUint32(14, true) < INFO_HEADER_BYTES) throw new UnreadableImage("it is an OS/2 BMP");
  return { width: view.getInt32(18, true), height: Math.abs(view.getInt32(22, true)) };
}

function readMasks(bytes: Uint8Array, bits: number): Masks {
  const view = dataView(bytes);
  const compression = view.getUint32(30, true);
  if (compression === PLAIN) return bits === 16 ? RGB_555 : bits === 32 ? ARGB_8888 : RGB_888;
  if (compression !== BIT_FIELDS) throw new UnreadableImage("it is a compressed BMP");
  const count = view.getUint32(14, true) >= INFO_HEADER_BYTES + 16 ? 4 : 3;
  expectBytes(bytes, MASKS_AT + 4 * count);
  return [0, 1, 2, 3].map((channel) => (channel < count ? view.getUint32(MASKS_AT + 4 * channel, true) : 0));
}

function valueAt(bytes: Uint8Array, row: number, bit: number, bits: number): number {
  if (bits >= 8) return readWord(bytes, row + (bit >> 3), bits >> 3);
  return (bytes[row + (bit >> 3)] >> (8 - bits - (bit & 7))) & ((1 << bits) - 1);
}
