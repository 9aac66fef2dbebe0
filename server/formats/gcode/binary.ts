/** Prusa's binary G-code: a header, then blocks of settings, thumbnails and packed text. */

import zlib from "node:zlib";
import type { Budget } from "../../parsing/budget.js";
import { dataView } from "../../parsing/bytes.js";
import { checkCount, cutOff, unreadable } from "../../parsing/problems.js";
import { MAX_HEATSHRINK_RATIO, unshrink } from "./heatshrink.js";
import { unpackMeat } from "./meatpack.js";

const HEADER_BYTES = 10;
const MAX_BLOCKS = 100_000;
const MAX_BLOCK_BYTES = 64 << 20;
const [GCODE, SLICER_SETTINGS, PRINTER_SETTINGS, THUMBNAIL] = [1, 2, 3, 5];
const [STORED, DEFLATE, HEATSHRINK_11, HEATSHRINK_12] = [0, 1, 2, 3];
const [PLAIN, MEATPACK_WITH_COMMENTS] = [0, 2];
const ADVICE = "Export it as plain G-code.";

/** Node has it from 20.15. */
const crc32: typeof zlib.crc32 | undefined = zlib.crc32;

interface Block {
  start: number;
  type: number;
  compression: number;
  encoding: number;
  size: number;
  data: Uint8Array;
}

/** The commands as text, and the settings as lines of `key=value`. */
export function unpackBinary(bytes: Uint8Array, budget: Budget): { text: Uint8Array; settings: Uint8Array } {
  const blocks = listBlocks(bytes);
  const commands = blocks.filter(({ type }) => type === GCODE);
  const settings = blocks.filter(({ type }) => type === SLICER_SETTINGS || type === PRINTER_SETTINGS);
  if (commands.length === 0) throw cutOff("it ends before its first block of G-code");
  const room = commands.reduce((sum, { size, encoding }) => sum + (encoding === PLAIN ? size : 2 * size), 0);
  budget.spend(settings.reduce((sum, { size }) => sum + 2 * size, room));

  const text = new Uint8Array(room);
  let end = 0;
  for (const block of commands) {
    if (block.encoding > MEATPACK_WITH_COMMENTS) throw damaged(block, `has the unknown encoding ${block.encoding}`);
    const data = decompress(block);
    if (block.encoding === PLAIN) text.set(data, end);
    end = block.encoding === PLAIN ? end + data.length : unpackMeat(data, text, end);
  }
  const lines = settings.flatMap((block) => [Buffer.from("\n"), decompress(block)]);
  return { text: text.subarray(0, end), settings: Buffer.concat(lines) };
}

function listBlocks(bytes: Uint8Array): Block[] {
  const view = dataView(bytes);
  const need = (end: number): void => {
    if (end > bytes.length) throw cutOff(`it needs at least ${end} bytes, and has ${bytes.length}`);
  };
  need(HEADER_BYTES);
  const [version, checksum] = [view.getUint32(4, true), view.getUint16(8, true)];
  if (version !== 1) throw unreadable(`This is version ${version} of binary G-code, and only version 1 is read.`);
  if (checksum > 1) throw unreadable(`The header names the unknown kind of checksum ${checksum}.`);

  const blocks: Block[] = [];
  for (let start = HEADER_BYTES; start < bytes.length; ) {
    need(start + 10);
    const [type, compression] = [view.getUint16(start, true), view.getUint16(start + 2, true)];
    const parameters = start + (compression === STORED ? 8 : 12);
    const dataStart = parameters + (type === THUMBNAIL ? 6 : 2);
    need(dataStart);
    const size = view.getUint32(start + 4, true);
    checkCount(size, MAX_BLOCK_BYTES, "bytes in a block of binary G-code", ADVICE);
    const end = dataStart + view.getUint32(parameters - 4, true);
    need(end + 4 * checksum);
    const encoding = view.getUint16(parameters, true);
    const block = { start, type, compression, encoding, size, data: bytes.subarray(dataStart, end) };
    if (checksum && crc32 && crc32(bytes.subarray(start, end)) !== view.getUint32(end, true)) {
      throw damaged(block, "fails its checksum");
    }
    checkCount(blocks.push(block), MAX_BLOCKS, "blocks of binary G-code", ADVICE);
    start = end + 4 * checksum;
  }
  return blocks;
}

function decompress(block: Block): Uint8Array {
  const { compression, data, size } = block;
  if (compression === STORED) return data;
  if (compression > HEATSHRINK_12) throw damaged(block, `has the unknown compression ${compression}`);
  let bytes: Uint8Array | undefined;
  if (compression === DEFLATE) bytes = inflate(data, size);
  else if (size <= MAX_HEATSHRINK_RATIO * data.length)
    bytes = unshrink(data, size, compression === HEATSHRINK_11 ? 11 : 12);
  if (bytes?.length !== size) throw damaged(block, `does not unpack to the ${size} bytes that it lists`);
  return bytes;
}

function inflate(data: Uint8Array, size: number): Uint8Array | undefined {
  try {
    return zlib.inflateSync(data, { maxOutputLength: Math.max(size, 1) });
  } catch {
    return undefined;
  }
}

function damaged({ start }: Block, fault: string): Error {
  return unreadable(`The block at byte ${start} ${fault}.`);
}
