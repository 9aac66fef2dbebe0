/** The two codings in a crate file: LZ4 blocks, and differences of integers in variable widths. */

import type { Budget } from "../../../parsing/budget.js";
import { dataView } from "../../../parsing/bytes.js";
import { Cursor } from "../../../parsing/cursor.js";
import { damaged } from "./problems.js";

/** Each byte of an LZ4 block adds at most this many to a match's length. */
const MAX_EXPANSION = 255;
const MIN_MATCH = 4;
/** Below this length, a loop is quicker than a call to copy. */
const SHORT_COPY = 32;

/** Reads a size and that many compressed bytes, which unpack to at most `capacity`. */
export function readCompressed(cursor: Cursor, capacity: number, budget: Budget): Uint8Array {
  const packed = cursor.take(cursor.uint64());
  const size = Math.min(capacity, MAX_EXPANSION * packed.length);
  budget.spend(size);
  const output = new Uint8Array(size);
  const chunks = new Cursor(packed);
  const chunkCount = chunks.uint8();
  let length = chunkCount === 0 ? decodeLz4(packed.subarray(1), output, 0) : 0;
  for (let chunk = 0; chunk < chunkCount; chunk++) length = decodeLz4(chunks.take(chunks.uint32()), output, length);
  return output.subarray(0, length);
}

/** Writes one block from `start` on, and returns where it ends. */
function decodeLz4(block: Uint8Array, output: Uint8Array, start: number): number {
  let from = 0;
  let to = start;
  while (from < block.length) {
    const token = block[from++];
    let literals = token >> 4;
    for (let more = literals === 15; more; more = block[from++] === 255) literals += block[from];
    if (!(from + literals <= block.length && to + literals <= output.length)) throw badBlock();
    if (literals < SHORT_COPY) {
      for (const end = to + literals; to < end; ) output[to++] = block[from++];
    } else {
      output.set(block.subarray(from, from + literals), to);
      from += literals;
      to += literals;
    }
    if (from === block.length) break;

    const distance = block[from++] | (block[from++] << 8);
    let length = (token & 15) + MIN_MATCH;
    for (let more = (token & 15) === 15; more; more = block[from++] === 255) length += block[from];
    if (!(distance > 0 && distance <= to - start && to + length <= output.length)) throw badBlock();
    for (const end = to + length; to < end; to++) output[to] = output[to - distance];
  }
  return to;
}

function badBlock(): Error {
  return damaged("a compressed block does not unpack");
}

/** The commonest difference, then two bits for each integer that give its difference's width, then the differences. */
function readCoded(cursor: Cursor, count: number, width: number, budget: Budget): [coded: Uint8Array, start: number] {
  const start = width + Math.ceil(count / 4);
  const coded = readCompressed(cursor, start + count * width, budget);
  if (count > 0 && coded.length < start) throw tooFew();
  budget.spend(count * width);
  return [coded, start];
}

export function readIntegers(cursor: Cursor, count: number, budget: Budget): Int32Array {
  const [coded, start] = readCoded(cursor, count, 4, budget);
  const integers = new Int32Array(count);
  if (count > 0 && sumDifferences(coded, start, integers) > coded.length) throw tooFew();
  return integers;
}

/** Returns where the differences end. */
function sumDifferences(coded: Uint8Array, start: number, integers: Int32Array): number {
  const common = dataView(coded).getInt32(0, true);
  let at = start;
  let value = 0;
  for (let index = 0; index < integers.length; index++) {
    const code = (coded[4 + (index >> 2)] >> (2 * (index & 3))) & 3;
    let difference = common;
    if (code === 1) difference = (coded[at++] << 24) >> 24;
    else if (code === 2) difference = ((coded[at++] << 16) | (coded[at++] << 24)) >> 16;
    else if (code === 3) difference = coded[at++] | (coded[at++] << 8) | (coded[at++] << 16) | (coded[at++] << 24);
    value = (value + difference) | 0;
    integers[index] = value;
  }
  return at;
}

export function readLongIntegers(cursor: Cursor, count: number, budget: Budget): BigInt64Array {
  const [coded, start] = readCoded(cursor, count, 8, budget);
  const integers = new BigInt64Array(count);
  const view = dataView(coded);
  for (let index = 0, at = start, value = 0n; index < count; index++) {
    const code = (coded[8 + (index >> 2)] >> (2 * (index & 3))) & 3;
    const width = code === 0 ? 0 : 1 << code;
    if (at + width > coded.length) throw tooFew();
    if (code === 1) value += BigInt(view.getInt16(at, true));
    else if (code === 2) value += BigInt(view.getInt32(at, true));
    else value += view.getBigInt64(code === 0 ? 0 : at, true);
    integers[index] = value;
    at += width;
  }
  return integers;
}

function tooFew(): Error {
  return damaged("a compressed array is shorter than its count");
}
