/**
 * Slicers store a painted triangle as a tree in hexadecimal digits, read from the last. A digit's low two bits count the
 * sides that are split, and its children follow. In a leaf, the high two bits are the extruder, or 3 to say that the
 * following digits add to it.
 *
 *     bit     3   2      1   0
 *          | extruder | split sides |
 */

const MAX_EXTRUDERS = 256;
const MAX_DEPTH = 32;
const areas = new Float64Array(MAX_EXTRUDERS);
const pending = new Float64Array(3 * MAX_DEPTH + 4);

/** The extruder that covers most of a triangle, counted from 1. Zero is the object's own. */
export function dominantExtruder(bytes: Uint8Array, start: number, end: number): number {
  let best = 0;
  let highest = 0;
  let waiting = 1;
  pending[0] = 1;
  for (let at = end; at > start && waiting > 0 && waiting <= 3 * MAX_DEPTH; ) {
    const area = pending[--waiting];
    const code = digit(bytes[--at]);
    const splits = code & 3;
    if (splits > 0) {
      // A split in three is not even, but near enough to pick a winner.
      for (let child = 0; child <= splits; child++) pending[waiting++] = area / (splits + 1);
      continue;
    }
    let extruder = code >> 2;
    for (let more = extruder === 3 ? 15 : 0; more === 15 && at > start; extruder += more) more = digit(bytes[--at]);
    if (extruder >= MAX_EXTRUDERS) continue;
    areas[extruder] += area;
    highest = Math.max(highest, extruder);
    if (areas[extruder] > areas[best]) best = extruder;
  }
  for (let extruder = 0; extruder <= highest; extruder++) areas[extruder] = 0;
  return best;
}

/** Whether the triangle is split, which slicers do only where its paint changes. */
export function isSplit(bytes: Uint8Array, start: number, end: number): boolean {
  return end > start && (digit(bytes[end - 1]) & 3) > 0;
}

function digit(byte: number): number {
  return (byte > 0x39 ? byte + 9 : byte) & 15;
}
