/** Decodes the values that a crate file's fields and time samples stand for. */

import type { Budget } from "../../../parsing/budget.js";
import type { Cursor } from "../../../parsing/cursor.js";
import { type Dictionary, type ListOp, listedItems, type Reference, type TimeSamples, type Value } from "../layer.js";
import { checkNesting, ITEM_BYTES, UNREAD_ARRAY_EDITS } from "../parse-limits.js";
import { inlinedNumbers, NUMERIC_TYPES, readCompressedNumbers, readNumbers } from "./numbers.js";
import { damaged, lookUp } from "./problems.js";
import type { Tables } from "./tables.js";

const TYPE = {
  bool: 1,
  string: 10,
  token: 11,
  assetPath: 12,
  dictionary: 31,
  tokenListOp: 32,
  stringListOp: 33,
  pathListOp: 34,
  referenceListOp: 35,
  int64ListOp: 37,
  pathVector: 40,
  tokenVector: 41,
  specifier: 42,
  variantSelectionMap: 45,
  timeSamples: 46,
  payload: 47,
  doubleVector: 48,
  layerOffsetVector: 49,
  stringVector: 50,
  value: 52,
  unregisteredValue: 53,
  payloadListOp: 55,
  pathExpression: 57,
  relocates: 58,
  animationBlock: 60,
};

const [IS_ARRAY, IS_INLINED, IS_COMPRESSED, IS_ARRAY_EDIT] = [0x80, 0x40, 0x20, 0x10];

/** Each list's bit in a list op's header, in the order that the lists are stored. */
const LISTS = Object.entries({ explicit: 2, added: 4, prepended: 32, appended: 64, deleted: 8, ordered: 16 });
const IS_EXPLICIT = 1;

/** The versions that dropped arrays' rank, widened their counts, and gave payloads a layer offset. */
const [WITHOUT_RANK, WITH_LONG_COUNTS, WITH_PAYLOAD_OFFSETS] = [5, 7, 8];

/** A value's representation. The payload is its offset in the file, or the value itself if that is inlined. */
export interface ValueRep {
  type: number;
  flags: number;
  payload: number;
}

export function valueRep(view: DataView, at: number): ValueRep {
  const payload = view.getUint32(at, true) + view.getUint16(at + 4, true) * 2 ** 32;
  return { type: view.getUint8(at + 6), flags: view.getUint8(at + 7), payload };
}

export class Values {
  readonly warnings = new Set<string>();
  /** The file stores equal values once, and they are decoded once. */
  private readonly decoded = new Map<number, Value>();

  constructor(
    private readonly tables: Tables,
    private readonly budget: Budget,
  ) {}

  /** False for what stands in a value's place but leaves the weaker value as it is. */
  isOpinion({ type, flags }: ValueRep): boolean {
    if (flags & IS_ARRAY_EDIT) this.warnings.add(UNREAD_ARRAY_EDITS);
    return !(flags & IS_ARRAY_EDIT) && type !== TYPE.animationBlock;
  }

  /** Null for a block, and for types that have no bearing on a picture. */
  value(rep: ValueRep, depth = 0): Value {
    checkNesting(depth);
    const key = (rep.payload * 256 + rep.type) * 16 + (rep.flags >> 4);
    let value = this.decoded.get(key);
    if (value === undefined) {
      value = rep.flags & IS_ARRAY ? this.array(rep) : this.single(rep, depth);
      this.decoded.set(key, value);
    }
    return value;
  }

  names(rep: ValueRep): ListOp<string> {
    const cursor = this.open(rep, TYPE.tokenListOp, TYPE.stringListOp, TYPE.pathListOp);
    if (rep.type === TYPE.pathListOp) return this.listOp(cursor, () => this.path(cursor));
    return this.listOp(cursor, () => this.text(rep.type === TYPE.tokenListOp, cursor.uint32()));
  }

  references(rep: ValueRep): ListOp<Reference> {
    const cursor = this.open(rep, TYPE.referenceListOp, TYPE.payloadListOp, TYPE.payload);
    const isReference = rep.type === TYPE.referenceListOp;
    const hasOffset = isReference || this.tables.version >= WITH_PAYLOAD_OFFSETS;
    const read = (): Reference => {
      const target = { assetPath: this.text(false, cursor.uint32()), primPath: this.path(cursor) };
      const timing = hasOffset ? { offset: cursor.double(), scale: cursor.double() } : { offset: 0, scale: 1 };
      if (isReference) this.dictionary(cursor, 0);
      return { ...target, ...timing };
    };
    if (rep.type !== TYPE.payload) return this.listOp(cursor, read);
    return { explicit: [read()].filter(({ assetPath, primPath }) => assetPath || primPath) };
  }

  timeSamples(rep: ValueRep): TimeSamples {
    const cursor = this.open(rep, TYPE.timeSamples);
    const times = this.nested(cursor, 0);
    cursor.jump();
    const values = this.list(cursor, () => {
      const at = cursor.skip(8);
      return () => this.value(valueRep(cursor.view, at));
    });
    if (!(times instanceof Float64Array) || times.length !== values.length) {
      throw damaged("an attribute's times do not match its samples");
    }
    return { times, values };
  }

  private open({ type, payload }: ValueRep, ...expected: number[]): Cursor {
    if (!expected.includes(type)) throw damaged(`a field has a value of type ${type}, in place of ${expected[0]}`);
    return this.tables.file.at(payload);
  }

  private single(rep: ValueRep, depth: number): Value {
    const { type, flags, payload } = rep;
    const cursor = this.tables.file.at(payload);
    const isInlined = (flags & IS_INLINED) !== 0;
    const numeric = NUMERIC_TYPES.get(type);
    if (numeric) {
      const numbers = isInlined ? inlinedNumbers(numeric, payload) : readNumbers(cursor, numeric, 1, this.budget);
      if (type === TYPE.bool) return numbers[0] !== 0;
      return numeric.size === 1 ? numbers[0] : numbers;
    }
    switch (type) {
      case TYPE.string:
      case TYPE.token:
      case TYPE.assetPath:
      case TYPE.pathExpression:
        if (isInlined) return this.text(type === TYPE.token || type === TYPE.assetPath, payload);
        return this.text(type === TYPE.token, cursor.uint32());
      case TYPE.specifier:
        return payload;
      case TYPE.dictionary:
        return isInlined ? new Map() : this.dictionary(cursor, depth);
      case TYPE.tokenVector:
      case TYPE.stringVector:
        return this.list(cursor, () => this.text(type === TYPE.tokenVector, cursor.uint32()));
      case TYPE.pathVector:
        return this.list(cursor, () => this.path(cursor));
      case TYPE.doubleVector:
        return new Float64Array(this.list(cursor, () => cursor.double()));
      case TYPE.layerOffsetVector:
        return new Float64Array(this.list(cursor, () => [cursor.double(), cursor.double()]).flat());
      case TYPE.variantSelectionMap:
        return new Map(this.list(cursor, () => [this.text(false, cursor.uint32()), this.text(false, cursor.uint32())]));
      case TYPE.relocates:
        return new Map(this.list(cursor, () => [this.path(cursor), this.path(cursor)]));
      case TYPE.tokenListOp:
      case TYPE.stringListOp:
        return listedItems(this.names(rep));
      case TYPE.int64ListOp:
        return new Float64Array(listedItems(this.listOp(cursor, () => cursor.int64())));
      case TYPE.value:
      case TYPE.unregisteredValue:
        return this.nested(cursor, depth);
      default:
        return null;
    }
  }

  private array({ type, flags, payload }: ValueRep): Value {
    const { file, version } = this.tables;
    const cursor = file.at(payload + (version < WITHOUT_RANK ? 4 : 0));
    let count = 0;
    if (payload !== 0) count = version < WITH_LONG_COUNTS ? cursor.uint32() : cursor.uint64();
    const numeric = NUMERIC_TYPES.get(type);
    if (numeric)
      return (flags & IS_COMPRESSED ? readCompressedNumbers : readNumbers)(cursor, numeric, count, this.budget);
    return this.list(cursor, () => this.text(type === TYPE.token, cursor.uint32()), count);
  }

  private text(isToken: boolean, index: number): string {
    return isToken ? lookUp(this.tables.tokens, index, "token") : lookUp(this.tables.strings, index, "string");
  }

  /** The empty path has an index, but no place in the tree. */
  private path(cursor: Cursor): string {
    const text = this.tables.paths.get(cursor.uint32())?.text ?? "";
    this.budget.spend(text.length);
    return text;
  }

  private list<T>(cursor: Cursor, read: () => T, count = cursor.uint64()): T[] {
    // Every item takes four bytes or more, so a false count is refused before it is charged.
    cursor.at(cursor.position).skip(4 * count);
    this.budget.spend(count * ITEM_BYTES);
    const items: T[] = [];
    while (items.length < count) items.push(read());
    return items;
  }

  private listOp<T>(cursor: Cursor, read: () => T): ListOp<T> {
    const header = cursor.uint8();
    const lists: ListOp<T> = header & IS_EXPLICIT ? { explicit: [] } : {};
    for (const [name, bit] of LISTS) if (header & bit) lists[name as keyof ListOp<T>] = this.list(cursor, read);
    return lists;
  }

  private dictionary(cursor: Cursor, depth: number): Dictionary {
    return new Map(this.list(cursor, () => [this.text(false, cursor.uint32()), this.nested(cursor, depth)]));
  }

  /** A value within another is an offset, its data, and then its representation. */
  private nested(cursor: Cursor, depth: number): Value {
    cursor.jump();
    return this.value(valueRep(cursor.view, cursor.skip(8)), depth + 1);
  }
}
