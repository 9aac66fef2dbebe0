/** The public header block and variable length records (VLRs) of LAS 1.0 to 1.4. */

import { signature } from "../../parsing/bytes.js";
import { cutOff, unreadable } from "../../parsing/problems.js";
import type { Vec3 } from "../../scene/model.js";

const HEADER_BYTES = 227;
const HEADER_BYTES_1_4 = 375;
const VLR_HEADER_BYTES = 54;
/** Of each point format, without extra bytes. */
export const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
/** Where a record's red, green and blue are, in the formats that have them. */
export const COLOR_AT: Partial<Record<number, number>> = { 2: 20, 3: 28, 5: 28, 7: 30, 8: 30, 10: 30 };
/** From this format on, a record has the layout that LAS 1.4 brought. */
export const FIRST_EXTENDED_FORMAT = 6;

export interface LasHeader {
  minorVersion: number;
  format: number;
  isCompressed: boolean;
  recordBytes: number;
  count: number;
  pointsAt: number;
  /** Where the waveforms or extended VLRs start, or else the file ends. */
  pointsEnd: number;
  scale: Vec3;
  offset: Vec3;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function readHeader(bytes: Uint8Array): LasHeader {
  if (bytes.length < HEADER_BYTES) throw cutOff("it ends inside the LAS header");
  const view = viewOf(bytes);
  const [major, minorVersion] = bytes.subarray(24, 26);
  if (major !== 1) throw unreadable(`The file is LAS ${major}.${minorVersion}, and only LAS 1 is read.`);
  const pointsAt = view.getUint32(96, true);
  if (pointsAt < HEADER_BYTES) throw unreadable(`The points start at byte ${pointsAt}, inside the LAS header.`);
  if (pointsAt > bytes.length) throw cutOff(`its points start at byte ${pointsAt}, and it has ${bytes.length}`);

  const format = bytes[104] & 0x3f;
  const recordBytes = view.getUint16(105, true);
  if (format >= RECORD_BYTES.length) throw unreadable(`The point format is ${format}, and LAS has 0 to 10.`);
  if (recordBytes < RECORD_BYTES[format]) {
    throw unreadable(`A point has ${recordBytes} bytes, and format ${format} needs ${RECORD_BYTES[format]}.`);
  }

  const vector = (at: number) => [0, 8, 16].map((step) => view.getFloat64(at + step, true)) as Vec3;
  const [scale, offset] = [vector(131), vector(155)];
  if (![...scale, ...offset].every(Number.isFinite)) throw unreadable("The LAS scale or offset is not finite.");

  const headerBytes = Math.min(view.getUint16(94, true), pointsAt);
  const long = (at: number, since: number) =>
    minorVersion >= since && at + 8 <= Math.min(headerBytes, HEADER_BYTES_1_4)
      ? Number(view.getBigUint64(at, true))
      : 0;
  const laterParts = [long(227, 3), long(235, 4)].filter((at) => at > pointsAt);
  return {
    minorVersion,
    format,
    isCompressed: bytes[104] > 0x3f,
    recordBytes,
    count: long(247, 4) || view.getUint32(107, true),
    pointsAt,
    pointsEnd: Math.min(bytes.length, ...laterParts),
    scale,
    offset,
  };
}

/** The content of the first VLR with this user and record ID. */
export function findVlr(bytes: Uint8Array, { pointsAt }: LasHeader, user: string, id: number): Uint8Array | undefined {
  const view = viewOf(bytes);
  for (let at = view.getUint16(94, true); at + VLR_HEADER_BYTES <= pointsAt; ) {
    const end = at + VLR_HEADER_BYTES + view.getUint16(at + 20, true);
    const isWanted = view.getUint16(at + 18, true) === id && signature(bytes.subarray(at + 2), user.length) === user;
    if (isWanted && end <= pointsAt) return bytes.subarray(at + VLR_HEADER_BYTES, end);
    at = end;
  }
  return undefined;
}
