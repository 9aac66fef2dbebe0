/** The Huffman coding of 16-bit words that PIZ and DWA use. */
import { Cursor, damaged } from "./cursor.js";

const MAX_LENGTH = 58;
/** In the table, lengths above `MAX_LENGTH` stand for runs of unused symbols. This one is followed by its count. */
const LONG_RUN = 63;
/** The low words of floats are close to noise, so codes this long are common. */
const LOOKUP_BITS = 16;
const LENGTH_BITS = 6;

/** Reads from each byte's highest bit. */
export class Bits {
  at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** Up to 16 bits, with zeros past the end. */
  peek(count: number): number {
    const { bytes, at } = this;
    const first = at >>> 3;
    const window = (bytes[first] << 24) | (bytes[first + 1] << 16) | (bytes[first + 2] << 8);
    return (window << (at & 7)) >>> (32 - count);
  }

  read(count: number): number {
    const value = this.peek(count);
    this.at += count;
    return value;
  }
}

/** A canonical code in which the longest codes have the lowest values. */
interface Code {
  /** By length: the symbols in order, and the first one's code. */
  symbols: number[][];
  firstCodes: number[];
  /** `LOOKUP_BITS`, or fewer for a small block, which would not repay filling so large a table. */
  lookupBits: number;
  /** By the next `lookupBits` bits: a symbol above its code's length, or 0 for a longer code. */
  lookup: Int32Array;
}

export function decodeHuffman(data: Uint8Array, count: number): Uint16Array {
  const header = new Cursor(data);
  const [firstSymbol, repeatSymbol, , bitCount] = Array.from({ length: 5 }, () => header.i32());
  if (firstSymbol < 0 || repeatSymbol > 65536) throw damaged();
  const bits = new Bits(header.bytes(header.left));
  const code = buildCode(
    readLengths(bits, firstSymbol, repeatSymbol),
    Math.min(LOOKUP_BITS, 32 - Math.clz32(count | 1)),
  );
  bits.at = 8 * Math.ceil(bits.at / 8);
  const end = bits.at + bitCount;
  if (end > 8 * data.length) throw damaged();
  return readWords(bits, end, code, repeatSymbol, count);
}

function readWords(bits: Bits, end: number, code: Code, repeatSymbol: number, count: number): Uint16Array {
  const { lookup, lookupBits } = code;
  const words = new Uint16Array(count);
  let to = 0;
  while (to < count && bits.at < end) {
    const entry = lookup[bits.peek(lookupBits)];
    bits.at += entry & ((1 << LENGTH_BITS) - 1);
    const symbol = entry === 0 ? readLongCode(bits, code) : entry >> LENGTH_BITS;
    if (symbol !== repeatSymbol) words[to++] = symbol;
    else for (let repeats = bits.read(8); repeats > 0; repeats--, to++) words[to] = words[to - 1];
  }
  if (to !== count || bits.at > end) throw damaged();
  return words;
}

function readLengths(bits: Bits, first: number, last: number): number[][] {
  const symbols = Array.from({ length: MAX_LENGTH + 1 }, (): number[] => []);
  for (let symbol = first; symbol <= last; ) {
    const length = bits.read(LENGTH_BITS);
    if (length === LONG_RUN) symbol += bits.read(8) + 6;
    else if (length > MAX_LENGTH) symbol += length - MAX_LENGTH + 1;
    else symbols[length].push(symbol++);
  }
  return symbols;
}

function buildCode(symbols: number[][], lookupBits: number): Code {
  const firstCodes = symbols.map(() => 0);
  const lookup = new Int32Array(1 << lookupBits);
  for (let length = MAX_LENGTH, first = 0; length > 0; length--) {
    firstCodes[length] = first;
    const spare = lookupBits - length;
    for (let i = 0; spare >= 0 && i < symbols[length].length; i++) {
      lookup.fill((symbols[length][i] << LENGTH_BITS) | length, (first + i) << spare, (first + i + 1) << spare);
    }
    first = (first + symbols[length].length) >> 1;
  }
  return { symbols, firstCodes, lookupBits, lookup };
}

function readLongCode(bits: Bits, { symbols, firstCodes, lookupBits }: Code): number {
  let value = bits.read(lookupBits);
  for (let length = lookupBits + 1; length <= MAX_LENGTH; length++) {
    value = 2 * value + bits.read(1);
    const index = value - firstCodes[length];
    if (index >= 0 && index < symbols[length].length) return symbols[length][index];
  }
  throw damaged();
}
