/**
 * SPZ's header, and its arrays as bytes.
 *
 *     | "NGSP" | version | count | SH degree | fraction bits | flags | streams |
 *          4        4        4         1             1           1        1
 *
 *     to version 3   | header | arrays | extensions |                                  all in one gzip stream
 *     version 4      | header | table's offset, 4 | 12 unused | extensions | table | a Zstandard frame for each array |
 *
 * A row of the table is a stream's packed and unpacked size, 8 bytes each. An extension is a type and a length, 4 bytes
 * each, and its content.
 */

import { checkSplats } from "../../mesh/splats.js";
import type { Budget } from "../../parsing/budget.js";
import { dataView } from "../../parsing/bytes.js";
import { cutOff, unreadable } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { isSpz } from "./detect.js";
import { unpackFrame } from "./zstd.js";

const HEADER_BYTES = 16;
const HEADER_4_BYTES = 32;
const ROW_BYTES = 16;
const MAX_SH_DEGREE = 4;
const MAX_FRACTION_BITS = 31;
/** Far more than are defined. */
const MAX_EXTENSIONS = 1000;
const ANTIALIASED = 1;
const HAS_EXTENSIONS = 2;

export interface Header {
  version: number;
  count: number;
  shDegree: number;
  fractionBits: number;
  isAntialiased: boolean;
}

export interface Container extends Header {
  /** Centres, opacities, colours, scales, rotations and, above degree 0, spherical harmonics. */
  arrays: Uint8Array[];
  extensions: Map<number, Uint8Array>;
}

export function openSpz(bytes: Uint8Array, limits: Limits, budget: Budget): Container {
  const header = readHeader(bytes);
  const { version, count, shDegree } = header;
  const widths = [version === 1 ? 6 : 9, 1, 3, 3, version < 3 ? 3 : 4, 3 * shDegree * (shDegree + 2)];
  const sizes = widths.map((width) => width * count).filter((size) => size > 0);
  const { streams, extensions } = version < 4 ? splitPlain(bytes, sizes, count) : splitPacked(bytes, sizes, count);
  checkSplats(count, limits);
  return {
    ...header,
    arrays: version < 4 ? streams : streams.map((stream, index) => unpackFrame(stream, sizes[index], budget)),
    extensions: bytes[14] & HAS_EXTENSIONS ? readExtensions(extensions) : new Map(),
  };
}

function readHeader(bytes: Uint8Array): Header {
  if (!isSpz(bytes)) throw unreadable('The SPZ data does not start with "NGSP".');
  if (bytes.length < HEADER_BYTES) throw cutOff("it ends inside its SPZ header");
  const view = dataView(bytes);
  const [version, count] = [view.getUint32(4, true), view.getUint32(8, true)];
  const [shDegree, fractionBits, flags] = bytes.subarray(12, 15);
  if (version < 1 || version > 4) throw unreadable(`This is SPZ version ${version}, and versions 1 to 4 are read.`);
  if (shDegree > MAX_SH_DEGREE) throw unreadable(`The SPZ header gives spherical harmonics of degree ${shDegree}.`);
  if (fractionBits > MAX_FRACTION_BITS) throw unreadable(`The SPZ header gives ${fractionBits} bits of fraction.`);
  return { version, count, shDegree, fractionBits, isAntialiased: (flags & ANTIALIASED) !== 0 };
}

interface Layout {
  streams: Uint8Array[];
  extensions: Uint8Array;
}

function splitPlain(bytes: Uint8Array, sizes: number[], count: number): Layout {
  const end = sizes.reduce((sum, size) => sum + size, HEADER_BYTES);
  if (end > bytes.length) throw cutOff(`its ${count} splats need ${end} bytes unpacked, but there are ${bytes.length}`);
  return { streams: split(bytes, HEADER_BYTES, sizes), extensions: bytes.subarray(end) };
}

function splitPacked(bytes: Uint8Array, sizes: number[], count: number): Layout {
  if (bytes.length < HEADER_4_BYTES) throw cutOff("it ends inside its SPZ header");
  const view = dataView(bytes);
  const [rows, table] = [bytes[15], view.getUint32(HEADER_BYTES, true)];
  if (rows < sizes.length) throw unreadable(`The SPZ file has ${rows} streams, and its splats need ${sizes.length}.`);
  const start = table + ROW_BYTES * rows;
  if (start > bytes.length) throw cutOff("it ends before its table of streams does");
  const packedSizes = sizes.map((size, row) => {
    const listed = Number(view.getBigUint64(table + ROW_BYTES * row + 8, true));
    if (listed !== size) throw unreadable(`SPZ stream ${row} holds ${listed} bytes, and ${count} splats need ${size}.`);
    return Number(view.getBigUint64(table + ROW_BYTES * row, true));
  });
  const end = packedSizes.reduce((sum, size) => sum + size, start);
  if (end > bytes.length) throw cutOff(`its table promises ${end} bytes, but there are ${bytes.length}`);
  return { streams: split(bytes, start, packedSizes), extensions: bytes.subarray(HEADER_4_BYTES, table) };
}

function split(bytes: Uint8Array, start: number, sizes: number[]): Uint8Array[] {
  let end = start;
  return sizes.map((size) => {
    end += size;
    return bytes.subarray(end - size, end);
  });
}

function readExtensions(bytes: Uint8Array): Map<number, Uint8Array> {
  const view = dataView(bytes);
  const extensions = new Map<number, Uint8Array>();
  for (let at = 0, count = 0; at + 8 <= bytes.length && count < MAX_EXTENSIONS; count++) {
    const end = at + 8 + view.getUint32(at + 4, true);
    extensions.set(view.getUint32(at, true), bytes.subarray(at + 8, end));
    at = end;
  }
  return extensions;
}
