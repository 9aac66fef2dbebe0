const LENGTH_BITS = 4;

/** A reference takes two bytes and gives at most sixteen. */
export const MAX_HEATSHRINK_RATIO = 8;

/** Decodes heatshrink's LZSS. The result is shorter than `size` if the data ends early. */
export function unshrink(packed: Uint8Array, size: number, windowBits: number): Uint8Array {
  const bytes = new Uint8Array(size);
  const end = 8 * packed.length;
  let bit = 0;
  const take = (count: number): number => {
    const at = bit >>> 3;
    const window = (packed[at] << 16) | ((packed[at + 1] ?? 0) << 8) | (packed[at + 2] ?? 0);
    const value = (window >>> (24 - (bit & 7) - count)) & ((1 << count) - 1);
    bit += count;
    return value;
  };
  let length = 0;
  while (length < size && bit + 9 <= end) {
    if (take(1)) {
      bytes[length++] = take(8);
      continue;
    }
    if (bit + windowBits + LENGTH_BITS > end) break;
    const distance = take(windowBits) + 1;
    const stop = Math.min(length + take(LENGTH_BITS) + 1, size);
    // The window starts full of zeros.
    for (; length < stop; length++) bytes[length] = length < distance ? 0 : bytes[length - distance];
  }
  return bytes.subarray(0, length);
}
