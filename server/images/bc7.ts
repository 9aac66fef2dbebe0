/**
 * BC7. A block is 128 bits, read from the lowest, and its mode sets the width of each field:
 *
 *     mode | partition | rotation | index swap | endpoints' R, G, B, A | p-bits | indices | second indices
 */

import { ANCHORS_OF_THREE, ANCHORS_OF_TWO, THREE_SUBSETS, TWO_SUBSETS } from "./bc7-partitions.js";
import { type BlockFormat, widen } from "./blocks.js";

/** A column for each of the eight modes. All but `SUBSETS` and `P_BITS` are widths in bits. */
const SUBSETS = [3, 2, 3, 2, 1, 1, 1, 2];
const PARTITION_BITS = [4, 6, 6, 6, 0, 0, 0, 6];
const ROTATION_BITS = [0, 0, 0, 0, 2, 2, 0, 0];
const SWAP_BITS = [0, 0, 0, 0, 1, 0, 0, 0];
const COLOR_BITS = [4, 6, 5, 7, 5, 7, 7, 5];
const ALPHA_BITS = [0, 0, 0, 0, 6, 8, 7, 5];
/** For each subset. A p-bit is the lowest bit of every channel of one endpoint, or of both. */
const P_BITS = [2, 1, 0, 2, 0, 0, 2, 2];
const INDEX_BITS = [3, 3, 2, 2, 2, 2, 4, 2];
const SECOND_INDEX_BITS = [0, 0, 0, 0, 3, 2, 0, 0];

/** Out of 64, by the width of an index and then by the index. */
const WEIGHTS = [0, 1, 2, 3, 4].map((bits) =>
  Uint8Array.from({ length: 1 << bits }, (_, index) => Math.round((64 * index) / ((1 << bits) - 1))),
);

class BitReader {
  private position = 0;

  constructor(
    private readonly data: Uint8Array,
    private readonly start: number,
  ) {}

  /** At most 8 bits. */
  read(bits: number): number {
    const at = this.start + (this.position >> 3);
    const shift = this.position & 7;
    const word = shift + bits > 8 ? this.data[at] | (this.data[at + 1] << 8) : this.data[at];
    this.position += bits;
    return (word >> shift) & ((1 << bits) - 1);
  }
}

/** R, G, B and A of up to six endpoints. */
const endpoints = new Uint8Array(24);
const firstWeights = new Uint8Array(16);
const secondWeights = new Uint8Array(16);

export const bc7: BlockFormat = {
  blockBytes: 16,
  decode(data, at, block) {
    // The mode is the number of zeros before the first 1. A block with no mode is transparent black.
    const mode = 31 - Math.clz32(data[at] & -data[at]);
    if (mode < 0) return void block.fill(0);
    const bits = new BitReader(data, at);
    bits.read(mode + 1);
    const subsets = SUBSETS[mode];
    const partition = bits.read(PARTITION_BITS[mode]);
    const rotation = bits.read(ROTATION_BITS[mode]);
    const isSwapped = bits.read(SWAP_BITS[mode]) === 1;
    readEndpoints(bits, mode);
    readWeights(bits, INDEX_BITS[mode], anchorMask(subsets, partition), firstWeights);
    const hasSecond = SECOND_INDEX_BITS[mode] > 0;
    if (hasSecond) readWeights(bits, SECOND_INDEX_BITS[mode], 1, secondWeights);
    const colorWeights = isSwapped ? secondWeights : firstWeights;
    const alphaWeights = hasSecond && !isSwapped ? secondWeights : firstWeights;
    for (let pixel = 0; pixel < 16; pixel++) {
      const pair = 8 * subsetOf(subsets, partition, pixel);
      const weight = colorWeights[pixel];
      const color = blend(pair, weight) | (blend(pair + 1, weight) << 8) | (blend(pair + 2, weight) << 16);
      block[pixel] = rotate(color, blend(pair + 3, alphaWeights[pixel]), rotation);
    }
  },
};

function readEndpoints(bits: BitReader, mode: number): void {
  const count = 2 * SUBSETS[mode];
  for (let channel = 0; channel < 4; channel++) {
    const width = channel < 3 ? COLOR_BITS[mode] : ALPHA_BITS[mode];
    for (let endpoint = 0; endpoint < count; endpoint++) endpoints[4 * endpoint + channel] = bits.read(width);
  }
  const extra = P_BITS[mode] > 0 ? 1 : 0;
  for (let endpoint = 0, pBit = 0; endpoint < count; endpoint++) {
    if (P_BITS[mode] === 2 || endpoint % 2 === 0) pBit = bits.read(extra);
    for (let channel = 0, at = 4 * endpoint; channel < 4; channel++, at++) {
      const width = channel < 3 ? COLOR_BITS[mode] : ALPHA_BITS[mode];
      endpoints[at] = width === 0 ? 255 : widen((endpoints[at] << extra) | pBit, width + extra);
    }
  }
}

/** The index of an anchor pixel is stored without its top bit, which is 0. */
function readWeights(bits: BitReader, width: number, anchors: number, weights: Uint8Array): void {
  const table = WEIGHTS[width];
  for (let pixel = 0; pixel < 16; pixel++) weights[pixel] = table[bits.read(width - ((anchors >> pixel) & 1))];
}

/** A bit for each pixel. */
function anchorMask(subsets: number, partition: number): number {
  if (subsets === 1) return 1;
  if (subsets === 2) return 1 | (1 << ANCHORS_OF_TWO[partition]);
  return 1 | (1 << (ANCHORS_OF_THREE[partition] >> 4)) | (1 << (ANCHORS_OF_THREE[partition] & 0xf));
}

function subsetOf(subsets: number, partition: number, pixel: number): number {
  if (subsets === 1) return 0;
  return subsets === 2 ? (TWO_SUBSETS[partition] >> pixel) & 1 : (THREE_SUBSETS[partition] >> (2 * pixel)) & 3;
}

function blend(at: number, weight: number): number {
  return (endpoints[at] * (64 - weight) + endpoints[at + 4] * weight + 32) >> 6;
}

/** A rotation of 1, 2 or 3 exchanges alpha with red, green or blue. */
function rotate(color: number, alpha: number, rotation: number): number {
  if (rotation === 0) return color | (alpha << 24);
  const shift = 8 * (rotation - 1);
  return (color & ~(0xff << shift)) | (alpha << shift) | ((color >> shift) << 24);
}
