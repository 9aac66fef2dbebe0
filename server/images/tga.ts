/** Truevision TGA: colour-mapped, true-colour and grey, plain or run-length encoded. */

import { dataView } from "../parsing/bytes.js";
import type { Codec, Size } from "./codec.js";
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
  type Unpack,
} from "./packed.js";

const HEADER_BYTES = 18;
const [MAPPED, TRUE_COLOR, GREY, RUN_LENGTH] = [1, 2, 3, 8];
const [RIGHT_TO_LEFT, TOP_DOWN] = [0x10, 0x20];
const LONGEST_RUN = 128;
const COLOR_DEPTHS = [15, 16, 24, 32];

export const tga: Codec = {
  /** TGA has no signature, so the header must make sense. */
  matches(bytes) {
    if (bytes.length < HEADER_BYTES || bytes[1] > 1) return false;
    const kind = bytes[2] & ~RUN_LENGTH;
    if (kind === TRUE_COLOR) return COLOR_DEPTHS.includes(bytes[16]);
    const hasMap = bytes[1] === 1 && COLOR_DEPTHS.includes(bytes[7]);
    return [8, 16].includes(bytes[16]) && (kind === GREY || (kind === MAPPED && hasMap));
  },
  measure,

  decode(bytes) {
    const { width, height } = measure(bytes);
    const view = dataView(bytes);
    const kind = bytes[2] & ~RUN_LENGTH;
    const entryBytes = Math.ceil(bytes[7] / 8);
    const mapStart = HEADER_BYTES + bytes[0];
    const start = mapStart + bytes[1] * view.getUint16(5, true) * entryBytes;
    const masks = masksOf(kind, kind === MAPPED ? bytes[7] : bytes[16]);
    const map = bytes.subarray(mapStart, start);
    const unpack =
      kind === MAPPED ? byPalette(map, entryBytes, byMasks(masks), view.getUint16(3, true)) : byMasks(masks);
    const words = readPixels(
      bytes.subarray(start),
      width * height,
      Math.ceil(bytes[16] / 8),
      kind !== bytes[2],
      unpack,
    );
    orient(words, width, bytes[17]);
    return toRaster(words, width, height, masks[3] !== 0);
  },
};

function measure(bytes: Uint8Array): Size {
  return { width: dataView(bytes).getUint16(12, true), height: dataView(bytes).getUint16(14, true) };
}

function masksOf(kind: number, bits: number): Masks {
  if (kind === GREY) return [0xff, 0xff, 0xff, bits === 16 ? 0xff00 : 0];
  return bits <= 16 ? RGB_555 : bits === 24 ? RGB_888 : ARGB_8888;
}

function readPixels(data: Uint8Array, count: number, size: number, hasRuns: boolean, unpack: Unpack): Int32Array {
  expectBytes(data, hasRuns ? (count / LONGEST_RUN) * (1 + size) : count * size);
  const words = new Int32Array(count);
  for (let from = 0, to = 0; to < count; ) {
    const packet = hasRuns ? data[from++] : 0;
    const end = hasRuns ? Math.min(to + (packet & 0x7f) + 1, count) : count;
    const isRun = packet >= LONGEST_RUN;
    expectBytes(data, from + size * (isRun ? 1 : end - to));
    for (; to < end; from += size) {
      const word = unpack(readWord(data, from, size));
      do words[to++] = word;
      while (isRun && to < end);
    }
  }
  return words;
}

/** Reversing everything turns both the rows and the columns round. */
function orient(words: Int32Array, width: number, descriptor: number): void {
  const isBottomUp = !(descriptor & TOP_DOWN);
  if (isBottomUp) words.reverse();
  if (isBottomUp === Boolean(descriptor & RIGHT_TO_LEFT)) return;
  for (let row = 0; row < words.length; row += width) words.subarray(row, row + width).reverse();
}
