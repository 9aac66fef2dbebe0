/** Pixels packed into little-endian words, as BMP and TGA store them. */

import { type Raster, UnreadableImage } from "./codec.js";

/** The bits of red, green, blue and alpha. */
export type Masks = readonly number[];

export const RGB_555: Masks = [0x7c00, 0x3e0, 0x1f, 0];
export const RGB_888: Masks = [0xff0000, 0xff00, 0xff, 0];
export const ARGB_8888: Masks = [0xff0000, 0xff00, 0xff, 0xff000000];

/** Turns a stored value into red, green, blue and alpha in one word, red lowest. */
export type Unpack = (value: number) => number;

export function readWord(bytes: Uint8Array, at: number, length: number): number {
  let word = 0;
  for (let byte = 0; byte < length; byte++) word |= bytes[at + byte] << (8 * byte);
  return word;
}

export function byMasks(masks: Masks): Unpack {
  const shifts = masks.map((mask) => 31 - Math.clz32(mask & -mask));
  const scales = masks.map((mask, channel) => (mask ? 255 / (mask >>> shifts[channel]) : 0));
  const opaque = masks[3] ? 0 : 0xff << 24;
  return (value) => {
    let word = opaque;
    for (let channel = 0; channel < 4; channel++) {
      word |= (((value & masks[channel]) >>> shifts[channel]) * scales[channel] + 0.5) << (8 * channel);
    }
    return word;
  };
}

export function byPalette(table: Uint8Array, entryBytes: number, unpack: Unpack, firstIndex = 0): Unpack {
  const length = Math.floor(table.length / entryBytes);
  const colors = Int32Array.from({ length }, (_, entry) => unpack(readWord(table, entry * entryBytes, entryBytes)));
  return (value) => colors[value - firstIndex] ?? 0xff << 24;
}

/** Many programs write an alpha channel that they never fill, so one that is all 0 counts as none. */
export function toRaster(words: Int32Array, width: number, height: number, hasAlpha: boolean): Raster {
  const isUnfilled = hasAlpha && words.every((word) => word >>> 24 === 0);
  if (isUnfilled) for (let at = 0; at < words.length; at++) words[at] |= 0xff << 24;
  return { width, height, pixels: new Uint8Array(words.buffer), channels: 4, hasAlphaChannel: hasAlpha && !isUnfilled };
}

export function expectBytes(bytes: Uint8Array, length: number): void {
  if (length > bytes.length) throw new UnreadableImage("it is cut off");
}
