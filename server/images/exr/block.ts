/** What the decompressors share: a block of pixels, and its samples as floats. */
import { fromHalf } from "../../parsing/half.js";

export const [UINT, HALF, FLOAT] = [0, 1, 2];
/** By type. */
export const SAMPLE_BYTES = [4, 2, 4];

/** The value of each 16-bit float. */
export const HALVES = new Float32Array(65536).map((_, bits) => fromHalf(bits));

export interface Channel {
  /** The name up to its last dot, with that dot. */
  layer: string;
  suffix: string;
  type: number;
  bytes: number;
  /** The format's `pLinear`, which the lossy methods heed. */
  isPerceptual: boolean;
  isSubsampled: boolean;
}

/** A tile, or a few scanlines. */
export interface Block {
  width: number;
  height: number;
  channels: Channel[];
  /** Uncompressed, with all channels. */
  bytes: number;
  /** By channel: where its samples go, or nothing if it is not wanted. */
  planes: (Float32Array | undefined)[];
}

export type Decompressor = (data: Uint8Array, block: Block) => void;

/** Reads the uncompressed layout: for each row, each channel's samples in turn. */
export function readRows(data: Uint8Array, { width, height, channels, planes }: Block): void {
  for (let row = 0, at = 0; row < height; row++) {
    for (const [index, { type, bytes }] of channels.entries()) {
      const plane = planes[index];
      if (plane) readSamples(data.subarray(at), type, plane.subarray(row * width, (row + 1) * width));
      at += width * bytes;
    }
  }
}

export function readSamples(data: Uint8Array, type: number, samples: Float32Array): void {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const count = samples.length;
  if (type === HALF) for (let i = 0; i < count; i++) samples[i] = HALVES[view.getUint16(2 * i, true)];
  else if (type === FLOAT) for (let i = 0; i < count; i++) samples[i] = view.getFloat32(4 * i, true);
  else for (let i = 0; i < count; i++) samples[i] = view.getUint32(4 * i, true);
}
