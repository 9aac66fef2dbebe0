/**
 * The chunks of LAZ's point formats 6 to 10, and so of COPC. Each field is compressed by itself, as a layer:
 *
 *   first record, as it is | u32 count | u32 size of each layer | the layers
 *
 * The layers are x and y, z, class, flags, intensity, scan angle, user data, source and time; then, where the format
 * has them, colour, near infrared and wave packet; then one for each extra byte.
 */

import { cutOff, unreadable } from "../../parsing/problems.js";
import { FIRST_EXTENDED_FORMAT, type LasHeader, RECORD_BYTES, viewOf } from "./header.js";

/** From format 6 on. */
const LAYER_COUNTS = [9, 10, 11, 10, 12];

export interface Chunk {
  at: number;
  count: number;
  sizesAt: number;
  layersAt: number;
}

/** Each chunk states its own size, so the chunk table is not needed. */
export function listChunks(bytes: Uint8Array, header: LasHeader): Chunk[] {
  const { format, recordBytes, pointsEnd } = header;
  const view = viewOf(bytes);
  const layers = LAYER_COUNTS[format - FIRST_EXTENDED_FORMAT] + recordBytes - RECORD_BYTES[format];
  const chunks: Chunk[] = [];
  // The offset of the chunk table comes first.
  let at = header.pointsAt + 8;
  for (let left = header.count; left > 0; ) {
    const sizesAt = at + recordBytes + 4;
    const layersAt = sizesAt + 4 * layers;
    let end = layersAt;
    for (let layer = 0; layer < layers && end <= pointsEnd; layer++) end += view.getUint32(sizesAt + 4 * layer, true);
    if (end > pointsEnd) throw cutOff(`${left} of its ${header.count} points are missing`);
    const count = view.getUint32(sizesAt - 4, true);
    if (count === 0 || count > left) throw unreadable(`A LAZ chunk counts ${count} points, and ${left} are left.`);
    chunks.push({ at, count, sizesAt, layersAt });
    left -= count;
    at = end;
  }
  return chunks;
}

/** The chunk as one of `format` 6 or 7. Those have all that is drawn, and laz-perf cannot read wave packets. */
export function stripChunk(bytes: Uint8Array, { at, sizesAt, layersAt }: Chunk, format: 6 | 7): Uint8Array {
  const view = viewOf(bytes);
  const layers = LAYER_COUNTS[format - FIRST_EXTENDED_FORMAT];
  let end = layersAt;
  for (let layer = 0; layer < layers; layer++) end += view.getUint32(sizesAt + 4 * layer, true);
  return Buffer.concat([
    bytes.subarray(at, at + RECORD_BYTES[format]),
    bytes.subarray(sizesAt - 4, sizesAt + 4 * layers),
    bytes.subarray(layersAt, end),
  ]);
}
