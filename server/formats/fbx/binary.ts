/**
 * Binary FBX. After a 27-byte header come records:
 *
 *   end offset, value count, value bytes   32 bits each, or 64 from version 7500
 *   name length, name                      8 bits, then the characters
 *   values                                 each a type letter and its data
 *   children                               records, then a header of zeros
 *
 * The end offset lets a record be skipped, so values and children are read only when asked for.
 */

import { inflateSync } from "node:zlib";
import { dataView } from "../../parsing/bytes.js";
import { cutOff, unreadable } from "../../parsing/problems.js";
import { type FbxRecord, type NumberArray, type PackedArray, Strings, Tally, type Value } from "./record.js";

const [ZERO_AT, BYTE_ORDER_AT, VERSION_AT, HEADER_BYTES] = [20, 22, 23, 27];
const FIRST_WIDE_VERSION = 7500;
const ARRAY_HEADER_BYTES = 12;
/** Deflate cannot pack more tightly. */
const MAX_DEFLATE_RATIO = 1032;
const MIN_CHUNK_BYTES = 64;
/** Binary files write "Model::Cube" as "Cube", these two characters, and "Model". */
const NAME_SEPARATOR = "\0\x01";
const ITEM_BYTES: Record<string, number> = { b: 1, c: 1, i: 4, f: 4, l: 8, d: 8 };
const SCALAR_BYTES = { B: 1, C: 1, Z: 1, Y: 2, I: 4, F: 4, L: 8, D: 8, S: 4, R: 4 };
/** By a type letter's code. For strings and arrays, the bytes before their data. An unknown type has 0. */
const FIXED_BYTES = new Uint8Array(256);
for (const [type, size] of Object.entries(SCALAR_BYTES)) FIXED_BYTES[type.charCodeAt(0)] = size;
for (const type of Object.keys(ITEM_BYTES)) FIXED_BYTES[type.charCodeAt(0)] = ARRAY_HEADER_BYTES;
/** A double holds any 64-bit integer whose upper half is smaller. */
const MAX_EXACT_UPPER = 2 ** 21;

export function parseBinary(bytes: Uint8Array): { root: FbxRecord; version: number } {
  if (bytes.length < HEADER_BYTES) throw cutOff("it ends inside its header");
  if (bytes[ZERO_AT] !== 0) {
    throw unreadable("The file is binary FBX, but was saved as text, which changed its bytes.");
  }
  const file = new BinaryFile(bytes);
  return {
    root: { name: "", values: [], key: undefined, children: file.records(HEADER_BYTES) },
    version: file.version,
  };
}

class BinaryRecord implements FbxRecord {
  private knownValues: Value[] | undefined;
  private knownChildren: FbxRecord[] | undefined;

  constructor(
    private readonly file: BinaryFile,
    readonly name: string,
    private readonly valueCount: number,
    private readonly valuesAt: number,
    private readonly childrenAt: number,
    private readonly end: number,
  ) {}

  get values(): Value[] {
    this.knownValues ??= this.file.values(this.valuesAt, this.childrenAt, this.valueCount);
    return this.knownValues;
  }

  get key(): Value | undefined {
    return this.valueCount > 0 ? this.file.values(this.valuesAt, this.childrenAt, 1)[0] : undefined;
  }

  get children(): FbxRecord[] {
    this.knownChildren ??= this.file.records(this.childrenAt, this.end);
    return this.knownChildren;
  }
}

class BinaryFile {
  readonly version: number;
  private readonly view: DataView;
  private readonly isLittle: boolean;
  private readonly wordBytes: number;
  private readonly strings: Strings;
  private readonly tally = new Tally();

  constructor(private readonly bytes: Uint8Array) {
    this.view = dataView(bytes);
    this.isLittle = bytes[BYTE_ORDER_AT] === 0;
    this.version = this.uint32(VERSION_AT);
    this.wordBytes = this.version >= FIRST_WIDE_VERSION ? 8 : 4;
    this.strings = new Strings(bytes);
  }

  /** Without `parentEnd`, the file's sections. */
  records(start: number, parentEnd?: number): FbxRecord[] {
    const { bytes, wordBytes } = this;
    const limit = parentEnd ?? bytes.length;
    const records: FbxRecord[] = [];
    for (let at = start; at + 3 * wordBytes < limit; ) {
      const end = this.word(at);
      if (end === 0) break;
      const nameAt = at + 3 * wordBytes + 1;
      const valuesAt = nameAt + bytes[nameAt - 1];
      const childrenAt = valuesAt + this.word(at + 2 * wordBytes);
      if (end > limit && parentEnd === undefined) throw cutOff(`it has ${limit} bytes, and a section ends at ${end}`);
      if (end > limit || childrenAt > end) throw damaged("record", at);
      this.tally.add(1, 0);
      const name = this.strings.at(nameAt, valuesAt);
      records.push(new BinaryRecord(this, name, this.word(at + wordBytes), valuesAt, childrenAt, end));
      at = end;
    }
    return records;
  }

  values(start: number, end: number, count: number): Value[] {
    if (count > end - start) throw damaged("record", start);
    this.tally.add(0, count);
    const values: Value[] = [];
    for (let at = start; values.length < count; ) {
      const code = this.bytes[at++];
      const type = String.fromCharCode(code);
      const isArray = FIXED_BYTES[code] === ARRAY_HEADER_BYTES;
      let next = at + FIXED_BYTES[code];
      if (next <= end && (isArray || type === "S" || type === "R")) next += this.uint32(next - 4);
      if (next === at || !(next <= end)) throw damaged("value", at - 1);
      values.push(isArray ? this.array(type, at, next) : this.value(type, at, next));
      at = next;
    }
    return values;
  }

  private value(type: string, at: number, end: number): Value {
    const { view, isLittle } = this;
    switch (type) {
      case "D":
        return view.getFloat64(at, isLittle);
      case "S": {
        const text = this.strings.at(at + 4, end);
        const cut = text.indexOf(NAME_SEPARATOR);
        return cut < 0 ? text : `${text.slice(cut + NAME_SEPARATOR.length)}::${text.slice(0, cut)}`;
      }
      case "I":
        return view.getInt32(at, isLittle);
      case "L": {
        const upper = view.getInt32(isLittle ? at + 4 : at, isLittle);
        if (Math.abs(upper) >= MAX_EXACT_UPPER) return view.getBigInt64(at, isLittle);
        return upper * 2 ** 32 + this.uint32(isLittle ? at : at + 4);
      }
      case "F":
        return view.getFloat32(at, isLittle);
      case "Y":
        return view.getInt16(at, isLittle);
      case "R":
        return this.bytes.subarray(at + 4, end);
      default:
        return this.bytes[at];
    }
  }

  /** Its header has the item count, 1 if it is deflated, and the stored length. */
  private array(type: string, at: number, end: number): PackedArray {
    return (spend) => {
      const size = this.uint32(at) * ITEM_BYTES[type];
      const isDeflated = this.uint32(at + 4) === 1;
      const stored = this.bytes.subarray(at + ARRAY_HEADER_BYTES, end);
      if (size > stored.length * (isDeflated ? MAX_DEFLATE_RATIO : 1)) throw damaged("array", at);
      spend(size);
      let data = isDeflated && size > 0 ? inflate(stored, size) : new Uint8Array(stored.subarray(0, size));
      if (data?.length !== size) throw damaged("compressed array", at);
      if (data.byteOffset % ITEM_BYTES[type] !== 0) data = new Uint8Array(data);
      if (!this.isLittle) swapBytes(data, ITEM_BYTES[type]);
      return toNumbers(type, data);
    };
  }

  private uint32(at: number): number {
    return this.view.getUint32(at, this.isLittle);
  }

  private word(at: number): number {
    if (this.wordBytes === 4) return this.uint32(at);
    const first = this.uint32(at);
    const second = this.uint32(at + 4);
    if (!this.isLittle) return first * 2 ** 32 + second;
    // Arithmetic in doubles would make every offset a boxed number.
    return second === 0 ? first : first + second * 2 ** 32;
  }
}

function inflate(stored: Uint8Array, size: number): Uint8Array | undefined {
  try {
    // With a byte to spare, zlib fills one chunk and joins none.
    return inflateSync(stored, { chunkSize: Math.max(size + 1, MIN_CHUNK_BYTES), maxOutputLength: size });
  } catch {
    return undefined;
  }
}

function swapBytes(data: Uint8Array, itemBytes: number): void {
  const buffer = Buffer.from(data.buffer, data.byteOffset, data.length);
  if (itemBytes === 4) buffer.swap32();
  if (itemBytes === 8) buffer.swap64();
}

function toNumbers(type: string, { buffer, byteOffset, length }: Uint8Array): NumberArray {
  if (type === "d") return new Float64Array(buffer, byteOffset, length / 8);
  if (type === "f") return new Float32Array(buffer, byteOffset, length / 4);
  if (type === "i") return new Int32Array(buffer, byteOffset, length / 4);
  if (type === "l") return Float64Array.from(new BigInt64Array(buffer, byteOffset, length / 8), Number);
  return new Uint8Array(buffer, byteOffset, length);
}

function damaged(thing: string, at: number): Error {
  return unreadable(`The ${thing} at byte ${at} is damaged.`);
}
