/**
 * A .splat file has no header, only records:
 *
 *     0          12         24        28        32
 *     | centre   | scales   | r g b a | w x y z |
 *       3 floats   3 floats   bytes     bytes, 128 for 0
 */

import { dataView, textHead } from "../../parsing/bytes.js";

export const RECORD_BYTES = 32;
export const [SCALES_OFFSET, COLOR_OFFSET, ROTATION_OFFSET] = [12, 24, 28];

const SAMPLED_RECORDS = 128;
/** Fewer could be believable by chance. */
const SURE_RECORDS = 8;
/** Captures hold a few broken splats. */
const BELIEVABLE_SHARE = 0.9;

export function isSplat(bytes: Uint8Array): boolean {
  return bytes.length >= SURE_RECORDS * RECORD_BYTES && hasBelievableRecords(bytes);
}

/** For a file that is very short, or whose writer did not normalise its rotations. */
export function resemblesSplat(bytes: Uint8Array, name: string): boolean {
  if (/\.splat(\.gz)?$/i.test(name)) return textHead(bytes) === undefined;
  return bytes.length > 0 && bytes.length % RECORD_BYTES === 0 && hasBelievableRecords(bytes);
}

function hasBelievableRecords(bytes: Uint8Array): boolean {
  const view = dataView(bytes);
  const count = Math.floor(bytes.length / RECORD_BYTES);
  const samples = Math.min(count, SAMPLED_RECORDS);
  let believable = 0;
  for (let sample = 0; sample < samples; sample++) {
    if (isBelievable(view, RECORD_BYTES * Math.floor((sample * count) / samples))) believable++;
  }
  return believable >= BELIEVABLE_SHARE * samples && textHead(bytes) === undefined;
}

/** The rotation is the best evidence: rounding to bytes leaves its length within 2% of 1. */
function isBelievable(view: DataView, start: number): boolean {
  let squares = 0;
  for (let part = 0; part < 4; part++) squares += (view.getUint8(start + ROTATION_OFFSET + part) - 128) ** 2;
  if (Math.abs(Math.sqrt(squares) / 128 - 1) > 0.02) return false;
  let largestScale = 0;
  for (let axis = 0; axis < 3; axis++) {
    const distance = Math.abs(view.getFloat32(start + 4 * axis, true));
    const scale = view.getFloat32(start + SCALES_OFFSET + 4 * axis, true);
    if (!(distance < 1e9 && scale >= 0)) return false;
    largestScale = Math.max(largestScale, scale);
  }
  return largestScale > 1e-12 && largestScale < 1e6;
}
