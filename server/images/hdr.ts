/** Radiance pictures (.hdr, .pic): RGBE or XYZE, flat or in either run-length coding, in all eight orientations. */

import { cutOff } from "../parsing/problems.js";
import { quote, RequestError } from "../scene/errors.js";
import { checkPanoramaSize, type Scanlines } from "./scanlines.js";

const MAX_HEADER_BYTES = 65536;
/** From CIE XYZ to linear sRGB, with equal energy as white, as in Radiance. */
const XYZ_TO_RGB = [2.6896, -1.2758, -0.4138, -1.0221, 1.9783, 0.0438, 0.0612, -0.2245, 1.1633];
/** What a mantissa is worth, for each exponent. The mantissa 128 with the exponent 129 is exactly 1. */
const UNITS = Float64Array.from({ length: 256 }, (_, exponent) => (exponent === 0 ? 0 : 2 ** (exponent - 136)));

export function isHdr(bytes: Uint8Array): boolean {
  return /^(\xef\xbb\xbf)?\s*(#\?|FORMAT=)/.test(headerText(bytes));
}

function headerText(bytes: Uint8Array): string {
  return Buffer.from(bytes.subarray(0, MAX_HEADER_BYTES)).toString("latin1");
}

export function readHdr(bytes: Uint8Array): Scanlines {
  const { isXyz, resolution, start } = readHeader(bytes);
  const match = /^([-+])([XY])\s+(\d+)\s+([-+])(?!\2)[XY]\s+(\d+)$/.exec(resolution.toUpperCase());
  if (!match) throw broken(`Its size should read like "-Y 512 +X 1024", but reads ${quote(resolution)}.`);
  const [count, length, isTransposed] = [Number(match[3]), Number(match[5]), match[2] === "X"];
  const [width, height] = isTransposed ? [count, length] : [length, count];
  checkPanoramaSize(width, height);
  // Radiance's y runs upward, so "-Y" and "+X" are the order of reading.
  const linesAreReversed = (match[1] === "+") !== isTransposed;
  const pixelsAreReversed = (match[4] === "-") !== isTransposed;

  function* scanlines(): Generator<[number, Float32Array]> {
    const decoder = new ScanlineDecoder(bytes, start, length);
    const rgb = new Float32Array(3 * length);
    for (let line = 0; line < count; line++) {
      toFloats(decoder.next(), rgb, pixelsAreReversed);
      if (isXyz) convertXyz(rgb);
      yield [linesAreReversed ? count - 1 - line : line, rgb];
    }
  }
  return { width, height, isTransposed, scanlines };
}

function broken(cause: string): RequestError {
  return new RequestError("unreadable_model", `${cause} Save the environment again as a Radiance .hdr file.`);
}

/** EXPOSURE is left alone, as other viewers leave it: the pixels are as their author chose to see them. */
function readHeader(bytes: Uint8Array): { isXyz: boolean; resolution: string; start: number } {
  const text = headerText(bytes);
  if (!isHdr(bytes)) throw broken('It does not start with "#?RADIANCE".');
  const end = /\n\r?\n([^\r\n]+)\r?\n/.exec(text);
  if (!end) throw broken("Its header does not end in an empty line and a size.");
  const format = /^FORMAT *= *(\S+)/im.exec(text.slice(0, end.index))?.[1] ?? "32-bit_rle_rgbe";
  if (!/^32-bit_rle_(rgbe|xyze)$/i.test(format)) throw broken(`Its format is ${quote(format)}, not RGBE or XYZE.`);
  return { isXyz: /xyze/i.test(format), resolution: end[1].trim(), start: end.index + end[0].length };
}

function toFloats(rgbe: Uint8Array, rgb: Float32Array, isReversed: boolean): void {
  const step = isReversed ? -3 : 3;
  for (let from = 0, to = isReversed ? rgb.length - 3 : 0; from < rgbe.length; from += 4, to += step) {
    const unit = UNITS[rgbe[from + 3]];
    rgb[to] = rgbe[from] * unit;
    rgb[to + 1] = rgbe[from + 1] * unit;
    rgb[to + 2] = rgbe[from + 2] * unit;
  }
}

function convertXyz(pixels: Float32Array): void {
  for (let at = 0; at < pixels.length; at += 3) {
    const [x, y, z] = [pixels[at], pixels[at + 1], pixels[at + 2]];
    for (let c = 0; c < 3; c++) {
      pixels[at + c] = Math.max(0, XYZ_TO_RGB[3 * c] * x + XYZ_TO_RGB[3 * c + 1] * y + XYZ_TO_RGB[3 * c + 2] * z);
    }
  }
}

class ScanlineDecoder {
  private readonly rgbe: Uint8Array;
  private line = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private at: number,
    private readonly length: number,
  ) {
    this.rgbe = new Uint8Array(4 * length);
  }

  next(): Uint8Array {
    const { bytes, at, length } = this;
    this.line++;
    this.need(4);
    if (length >= 8 && bytes[at] === 2 && bytes[at + 1] === 2 && bytes[at + 2] < 128) {
      if (bytes[at + 2] * 256 + bytes[at + 3] !== length) throw this.damaged();
      this.at += 4;
      for (let channel = 0; channel < 4; channel++) this.readChannel(channel);
    } else {
      this.readPixels();
    }
    return this.rgbe;
  }

  private readChannel(channel: number): void {
    const { bytes, rgbe } = this;
    for (let to = channel; to < rgbe.length; ) {
      this.need(2);
      const code = bytes[this.at++];
      const [count, step] = code > 128 ? [code - 128, 0] : [code, 1];
      if (count === 0 || to - channel + 4 * count > rgbe.length) throw this.damaged();
      this.need(step * count);
      for (let i = 0; i < count; i++, to += 4) rgbe[to] = bytes[this.at + step * i];
      this.at += step * count || 1;
    }
  }

  /** In the old coding, (1, 1, 1, n) repeats the pixel before it, and each such mark in a row counts 256 times more. */
  private readPixels(): void {
    const { bytes, rgbe } = this;
    for (let to = 0, scale = 1; to < rgbe.length; this.at += 4) {
      this.need(4);
      const { at } = this;
      if (to > 0 && bytes[at] === 1 && bytes[at + 1] === 1 && bytes[at + 2] === 1) {
        const end = to + 4 * scale * bytes[at + 3];
        if (end > rgbe.length || scale > 256) throw this.damaged();
        for (; to < end; to++) rgbe[to] = rgbe[to - 4];
        scale *= 256;
      } else {
        for (let c = 0; c < 4; c++) rgbe[to++] = bytes[at + c];
        scale = 1;
      }
    }
  }

  private need(count: number): void {
    if (this.at + count > this.bytes.length) throw cutOff(`it ends in scanline ${this.line}`);
  }

  private damaged(): RequestError {
    return broken(`The runs of scanline ${this.line} do not add up to its ${this.length} pixels.`);
  }
}
