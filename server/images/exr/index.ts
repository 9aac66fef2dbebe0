/**
 * OpenEXR pictures, read a band of blocks at a time.
 *
 *   file    │ magic │ flags │ a header for each part │ a table of offsets for each part │ chunks, in any order │
 *   chunk   │ part, if there are several │ top row, or a tile's column, row and two levels │ size │ one block │
 */
import { checkCount, cutOff } from "../../parsing/problems.js";
import { claimMemory } from "../../scene/memory.js";
import { checkPanoramaSize, type Scanlines } from "../scanlines.js";
import { decompressB44 } from "./b44.js";
import { type Decompressor, readRows } from "./block.js";
import { broken, Cursor, damaged } from "./cursor.js";
import { decompressDwa } from "./dwa.js";
import { type Part, readPart } from "./header.js";
import { decompressPiz } from "./piz.js";
import { decompressPxr24, decompressRle, decompressZip } from "./zip.js";

/** Uncompressed, with all channels: as much as the largest picture takes in four floats a pixel. */
const MAX_BYTES = 2 ** 31;
const MAX_BAND_BYTES = 2 ** 28;
/** A band's samples as floats, a block's, and the decompressors' copies, for each uncompressed byte. */
const WORKING_BYTES = 6;
const SMALLER = "Save the colour alone, in scanlines or small tiles, or scale it down.";
/** An infinity is most often a sun too bright for a half, so it becomes the largest half. */
const INFINITE_RADIANCE = 65504;

interface Method {
  /** Scanlines in a block. */
  rows: number;
  decompress?: Decompressor;
}

/** By the header's number: NONE, RLE, ZIPS, ZIP, PIZ, PXR24, B44, B44A, DWAA and DWAB. */
const METHODS: Method[] = [
  { rows: 1 },
  { rows: 1, decompress: decompressRle },
  { rows: 1, decompress: decompressZip },
  { rows: 16, decompress: decompressZip },
  { rows: 32, decompress: decompressPiz },
  { rows: 16, decompress: decompressPxr24 },
  { rows: 32, decompress: decompressB44 },
  { rows: 32, decompress: decompressB44 },
  { rows: 32, decompress: decompressDwa },
  { rows: 256, decompress: decompressDwa },
];

export function readExr(bytes: Uint8Array): Scanlines {
  const file = new Cursor(bytes, () => cutOff("it ends before its last pixels"));
  const part = readPart(file);
  const { data, display } = part;
  checkPanoramaSize(display.width, display.height);
  checkPanoramaSize(data.width, data.height);
  const bands = new Bands(file, part);

  function* scanlines(): Generator<[number, Float32Array]> {
    const rgb = new Float32Array(3 * display.width);
    const shift = data.left - display.left;
    const [first, end] = [Math.max(0, -shift), Math.min(data.width, display.width - shift)];
    for (let y = 0; y < display.height; y++) {
      const row = y + display.top - data.top;
      if (row < 0 || row >= data.height || first >= end) rgb.fill(0);
      else rgb.set(bands.row(row).subarray(3 * first, 3 * end), 3 * (first + shift));
      yield [y, rgb];
    }
  }
  return { width: display.width, height: display.height, isTransposed: false, scanlines };
}

/** A band is a row of tiles, or one block of scanlines. The last one that was read is kept. */
class Bands {
  private readonly method: Method;
  private readonly blockWidth: number;
  private readonly blockHeight: number;
  private readonly blocksAcross: number;
  private readonly pixelBytes: number;
  private readonly tableAt: number;
  private readonly planes: (Float32Array | undefined)[];
  private readonly rgb: Float32Array;
  private current = -1;

  constructor(
    private readonly file: Cursor,
    private readonly part: Part,
  ) {
    const { channels, compression, data, tile } = part;
    this.method = METHODS[compression];
    if (!this.method) throw broken(`Its compression is number ${compression}, one newer than DWAB, which is not read.`);
    this.blockWidth = Math.min(tile?.width ?? data.width, data.width);
    this.blockHeight = Math.min(tile?.height ?? this.method.rows, data.height);
    this.blocksAcross = Math.ceil(data.width / this.blockWidth);
    this.pixelBytes = channels.reduce((sum, { bytes }) => sum + bytes, 0);
    const bandPixels = data.width * this.blockHeight;
    checkCount(data.width * data.height * this.pixelBytes, MAX_BYTES, "bytes of uncompressed pixels", SMALLER);
    checkCount(bandPixels * this.pixelBytes, MAX_BAND_BYTES, "uncompressed bytes in a row of blocks", SMALLER);
    this.tableAt = file.skip(8 * this.blocksAcross * Math.ceil(data.height / this.blockHeight));
    claimMemory(WORKING_BYTES * bandPixels * Math.max(this.pixelBytes, 4));
    this.rgb = new Float32Array(3 * bandPixels);
    this.planes = channels.map((_, index) =>
      part.rgb.includes(index) ? new Float32Array(this.blockWidth * this.blockHeight) : undefined,
    );
  }

  /** RGB, for a row of the data window. */
  row(row: number): Float32Array {
    const band = Math.floor(row / this.blockHeight);
    if (band !== this.current) for (let column = 0; column < this.blocksAcross; column++) this.readBlock(column, band);
    this.current = band;
    return this.rgb.subarray(3 * this.part.data.width * (row % this.blockHeight));
  }

  private readBlock(column: number, band: number): void {
    const { channels, data, rgb } = this.part;
    const left = column * this.blockWidth;
    const width = Math.min(this.blockWidth, data.width - left);
    const height = Math.min(this.blockHeight, data.height - band * this.blockHeight);
    const planes = this.planes.map((plane) => plane?.subarray(0, width * height));
    const block = { width, height, channels, planes, bytes: width * height * this.pixelBytes };
    const stored = this.readChunk(column, band);
    // A block that compression would not shrink is stored as it is.
    const decompress = stored.length >= block.bytes ? readRows : this.method.decompress;
    if (!decompress) throw damaged();
    decompress(stored, block);
    for (const [c, index] of rgb.entries()) {
      interleave(planes[index] as Float32Array, width, this.rgb.subarray(3 * left + c), 3 * data.width);
    }
  }

  private readChunk(column: number, band: number): Uint8Array {
    const { file, part } = this;
    file.at = this.tableAt + 8 * (band * this.blocksAcross + column);
    file.at = file.u64();
    if (file.at === 0) throw cutOff("some of its pixels were never written");
    const place = part.tile ? [column, band, 0, 0] : [part.data.top + band * this.blockHeight];
    for (const expected of part.number === undefined ? place : [part.number, ...place]) {
      if (file.i32() !== expected) throw broken("Its table of offsets does not lead to its pixels.");
    }
    return file.bytes(file.i32());
  }
}

/** Copies a plane to every third place. What is negative or NaN becomes 0. */
function interleave(plane: Float32Array, width: number, rgb: Float32Array, rowStride: number): void {
  for (let from = 0, rowStart = 0; from < plane.length; rowStart += rowStride) {
    for (let x = 0; x < width; x++) {
      const value = plane[from++];
      rgb[rowStart + 3 * x] = value === Number.POSITIVE_INFINITY ? INFINITE_RADIANCE : Math.max(value || 0, 0);
    }
  }
}
