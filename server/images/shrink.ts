import { linearToSrgb, srgbToLinear } from "../scene/srgb.js";
import type { Raster, Size } from "./codec.js";

/** Halves both sides, as mipmaps do, until neither is over `maxSide`. */
export function fitSize({ width, height }: Size, maxSide: number): Size {
  while (Math.max(width, height) > Math.max(maxSide, 1)) {
    width = Math.max(width >> 1, 1);
    height = Math.max(height >> 1, 1);
  }
  return { width, height };
}

/** How bytes become 16-bit values that can be averaged, and back. */
interface Transfer {
  decode: Uint16Array;
  encode: Uint8Array;
}

const WHITE = 0xffff;
const transfers = new Map<boolean, Transfer>();

/**
 * A box filter, in linear light if the image is sRGB colour. Alpha is averaged on its own: it is often data, or
 * ignored, and must not weigh the colour.
 */
export function shrink(source: Raster, { width, height }: Size, isColor: boolean): Raster {
  if (source.width === width && source.height === height) return source;
  const { channels } = source;
  const pixels = new Uint8Array(channels * width * height);
  const columns = spans(source.width, width);
  const rows = spans(source.height, height);
  const transfer = transferFor(isColor);
  const shrinkRow = source.width === 2 * width && source.height === 2 * height ? halveRow : averageRow;
  for (let y = 0; y < height; y++) {
    const band = source.pixels.subarray(channels * source.width * rows[y], channels * source.width * rows[y + 1]);
    const row = pixels.subarray(channels * width * y, channels * width * (y + 1));
    shrinkRow(band, row, channels, transfer, columns);
  }
  return { ...source, width, height, pixels };
}

/** Averages the whole rows in `band` into one. */
function averageRow(
  band: Uint8Array,
  row: Uint8Array,
  channels: number,
  transfer: Transfer,
  columns: Uint32Array,
): void {
  const { decode, encode } = transfer;
  const stride = channels * columns[columns.length - 1];
  const height = band.length / stride;
  for (let x = 0, to = 0; to < row.length; x++, to += channels) {
    const length = channels * (columns[x + 1] - columns[x]);
    let red = 0;
    let green = 0;
    let blue = 0;
    let alpha = 0;
    for (let start = channels * columns[x]; start < band.length; start += stride) {
      for (let at = start; at < start + length; at += channels) {
        red += decode[band[at]];
        green += decode[band[at + 1]];
        blue += decode[band[at + 2]];
        if (channels === 4) alpha += band[at + 3];
      }
    }
    const share = 1 / (height * (columns[x + 1] - columns[x]));
    row[to] = encode[(red * share + 0.5) | 0];
    row[to + 1] = encode[(green * share + 0.5) | 0];
    row[to + 2] = encode[(blue * share + 0.5) | 0];
    if (channels === 4) row[to + 3] = alpha * share + 0.5;
  }
}

/** The same for 2 × 2 pixels, which is the usual case. Without inner loops it is about twice as fast. */
function halveRow(band: Uint8Array, row: Uint8Array, channels: number, { decode, encode }: Transfer): void {
  const stride = band.length >> 1;
  const average = (at: number): number => {
    const upper = decode[band[at]] + decode[band[at + channels]];
    const lower = decode[band[at + stride]] + decode[band[at + stride + channels]];
    return encode[(upper + lower + 2) >> 2];
  };
  for (let at = 0, to = 0; at < stride; at += 2 * channels, to += channels) {
    row[to] = average(at);
    row[to + 1] = average(at + 1);
    row[to + 2] = average(at + 2);
    if (channels === 4)
      row[to + 3] = (band[at + 3] + band[at + 7] + band[at + stride + 3] + band[at + stride + 7] + 2) >> 2;
  }
}

function transferFor(isColor: boolean): Transfer {
  const [toLinear, fromLinear] = isColor ? [srgbToLinear, linearToSrgb] : [Number, Number];
  const transfer = transfers.get(isColor) ?? {
    decode: new Uint16Array(256).map((_, byte) => WHITE * toLinear(byte / 255) + 0.5),
    encode: new Uint8Array(WHITE + 1).map((_, value) => 255 * fromLinear(value / WHITE) + 0.5),
  };
  transfers.set(isColor, transfer);
  return transfer;
}

/** Where each of `parts` nearly equal spans of `length` starts, and then where the last ends. */
function spans(length: number, parts: number): Uint32Array {
  return Uint32Array.from({ length: parts + 1 }, (_, part) => (part * length) / parts);
}
