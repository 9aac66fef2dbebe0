/**
 * Marc Lehmann's LZF. Each run starts with a control byte:
 *
 *     000LLLLL                       L + 1 bytes follow as they are
 *     LLLddddd          dddddddd     copy L + 2 bytes from d + 1 back
 *     111ddddd LLLLLLLL dddddddd     copy L + 9 bytes from d + 1 back
 */

import { unreadable } from "../../parsing/problems.js";
import { claimMemory } from "../../scene/memory.js";

/** Three bytes give at most 264. */
const MAX_RATIO = 88;

export function unpackLzf(packed: Uint8Array, size: number): Uint8Array {
  if (size > MAX_RATIO * packed.length) {
    throw unreadable(`The ${packed.length} bytes of compressed points cannot hold the ${size} that are declared.`);
  }
  claimMemory(size);
  const bytes = new Uint8Array(size);
  let [from, to] = [0, 0];
  while (from < packed.length) {
    const control = packed[from++];
    let length = control >> 5;
    if (length === 0) {
      const end = to + control + 1;
      if (end > size || from + control >= packed.length) break;
      while (to < end) bytes[to++] = packed[from++];
      continue;
    }
    if (from + (length === 7 ? 1 : 0) >= packed.length) break;
    if (length === 7) length += packed[from++];
    const distance = ((control & 31) << 8) + packed[from++] + 1;
    const end = to + length + 2;
    if (end > size || distance > to) break;
    for (; to < end; to++) bytes[to] = bytes[to - distance];
  }
  if (to < size) throw unreadable(`The compressed points are damaged, ${from} bytes in.`);
  return bytes;
}
