/** The tree of records that both the binary and the text form hold. */

import { isAscii } from "node:buffer";
import { checkCount } from "../../parsing/problems.js";
import { claimMemory } from "../../scene/memory.js";
import { decodeText } from "../../scene/text.js";

export type NumberArray = Float64Array | Float32Array | Int32Array | Uint8Array;

/** An array that is inflated or parsed only if it is used. `spend` is told its bytes before they are allocated. */
export type PackedArray = (spend: (bytes: number) => void) => NumberArray;

/** A bigint is an id that a double cannot hold. */
export type Value = number | bigint | string | Uint8Array | PackedArray;

export interface FbxRecord {
  readonly name: string;
  readonly values: readonly Value[];
  /** The first of `values`, a name or an id. It often shows that the rest need not be read. */
  readonly key: Value | undefined;
  readonly children: readonly FbxRecord[];
}

const MAX_RECORDS = 10_000_000;
/** Versions before 7000 list an array's numbers as a record's values. */
const MAX_VALUES = 50_000_000;
const RECORD_BYTES = 200;
const VALUE_BYTES = 16;
const CLAIM_STEP = 1 << 20;

/** Counts records and values, which take more memory than their bytes in the file. */
export class Tally {
  private records = 0;
  private values = 0;
  private unclaimed = 0;

  add(records: number, values: number): void {
    this.records += records;
    this.values += values;
    this.unclaimed += RECORD_BYTES * records + VALUE_BYTES * values;
    if (this.unclaimed < CLAIM_STEP) return;
    checkCount(this.records, MAX_RECORDS, "FBX records", "Merge small meshes, and leave out animations.");
    checkCount(this.values, MAX_VALUES, "FBX values outside arrays", "Export the model as FBX 2011 or later.");
    claimMemory(this.unclaimed);
    this.unclaimed = 0;
  }
}

const CACHE_SIZE = 1024;
const MAX_CACHED_BYTES = 48;

/** Decodes strings. A few short names make up most of a file, so the latest with each hash is kept. */
export class Strings {
  private readonly cache = new Array<string>(CACHE_SIZE).fill("");
  private readonly buffer: Buffer;

  constructor(private readonly bytes: Uint8Array) {
    this.buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  at(start: number, end: number): string {
    const { bytes } = this;
    const length = end - start;
    if (length === 0) return "";
    if (length > MAX_CACHED_BYTES) return this.decode(start, end);
    const slot =
      (((length * 31 + bytes[start]) * 31 + bytes[start + (length >> 1)]) * 31 + bytes[end - 1]) % CACHE_SIZE;
    const known = this.cache[slot];
    let at = 0;
    if (known.length === length) while (at < length && known.charCodeAt(at) === bytes[start + at]) at++;
    if (at === length) return known;
    for (at = start; at < end; at++) if (bytes[at] > 0x7f) return this.decode(start, end);
    this.cache[slot] = this.buffer.toString("latin1", start, end);
    return this.cache[slot];
  }

  /** An embedded image in base64 can be most of a file. */
  private decode(start: number, end: number): string {
    const text = this.buffer.subarray(start, end);
    return isAscii(text) ? text.toString("latin1") : decodeText(text);
  }
}

export function child(record: FbxRecord | undefined, name: string): FbxRecord | undefined {
  if (record) for (const candidate of record.children) if (candidate.name === name) return candidate;
  return undefined;
}

export function children(record: FbxRecord | undefined, name: string): FbxRecord[] {
  return record?.children.filter((candidate) => candidate.name === name) ?? [];
}

export function asText(value: Value | undefined): string {
  return typeof value === "string" ? value : "";
}

export function childText(record: FbxRecord | undefined, name: string): string {
  return asText(child(record, name)?.values[0]);
}

export function finite<Fallback>(value: Value | undefined, fallback: Fallback): number | Fallback {
  return typeof value === "number" && Number.isFinite(value) ? value : fallback;
}
