import { dataView } from "../../parsing/bytes.js";
import { cached } from "../../parsing/cached.js";
import { cutOff } from "../../parsing/problems.js";
import { Body, type Column, type Lists, type Numbers, type Request, toIndex } from "./body.js";
import type { Element, Property } from "./header.js";
import { type NumberType, TYPES } from "./types.js";
import { gatherWords, type WordTables } from "./word-tables.js";

/** Where a property's numbers lie in a row, and how many there are. */
interface Field {
  property: Property;
  offset: number;
  width: number;
}

/** Rows are copied this many bytes at a time, which stay in the cache from one property to the next. */
const BLOCK_BYTES = 1 << 17;

/** Nearly always all rows of an element have one length. Then each property is copied out in one tight loop. */
export class BinaryBody extends Body {
  readonly isText = false;
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private position: number,
    private readonly isLittle: boolean,
  ) {
    super();
    this.view = dataView(bytes);
  }

  override read(element: Element, request: Request): Lists {
    const layout = this.evenLayout(element);
    if (!layout) return super.read(element, request);
    const { count } = element;
    const widthOf = (list?: Property): number => layout.fields.find(({ property }) => property === list)?.width ?? 0;
    const [indexWidth, floatWidth] = [widthOf(request.indices), widthOf(request.floats)];
    request.check?.(count * indexWidth, count);
    const indices = { values: new Uint32Array(count * indexWidth), rows: { count, width: indexWidth } };
    const floats = { values: new Float32Array(count * floatWidth), rows: { count, width: floatWidth } };
    const columns = new Map(request.columns);
    if (request.indices) columns.set(request.indices, { values: indices.values, offset: 0, stride: indexWidth });
    if (request.floats) columns.set(request.floats, { values: floats.values, offset: 0, stride: floatWidth });
    const blockRows = Math.ceil(BLOCK_BYTES / layout.size);
    const tables = this.wordTables(layout.fields, request);
    for (let first = 0; first < count; first += blockRows) {
      const rows = Math.min(blockRows, count - first);
      const start = this.position + first * layout.size;
      if (tables.size > 0)
        gatherWords(this.bytes.subarray(start, start + rows * layout.size), layout.size, first, tables);
      for (const field of layout.fields) {
        const column = columns.get(field.property);
        if (column && !tables.has(column.values)) this.copy(field, first, rows, layout.size, column);
      }
    }
    this.position += count * layout.size;
    return { indices, floats };
  }

  private wordTables(fields: Field[], { columns }: Request): WordTables {
    const tables: WordTables = new Map();
    const found = new Map<Numbers, number[]>();
    for (const { property, offset } of this.isLittle ? fields : []) {
      const column = columns.get(property);
      if (!column || !isSameWord(property.type, column.values)) continue;
      const offsets = cached(found, column.values, () => Array<number>(column.stride).fill(-1));
      offsets[column.offset] = offset;
      if (!offsets.includes(-1)) tables.set(column.values, offsets);
    }
    return tables;
  }

  /** The first row's layout, if every row has it and they are all there. */
  private evenLayout({ count, properties }: Element): { fields: Field[]; size: number } | undefined {
    const fields: Field[] = [];
    let size = 0;
    for (const property of properties) {
      const { type, countType } = property;
      if (size + (countType ?? type).size > this.remaining()) return undefined;
      const width = countType ? countType.read(this.view, this.position + size, this.isLittle) : 1;
      if (!Number.isInteger(width) || width < 0) return undefined;
      size += countType?.size ?? 0;
      fields.push({ property, offset: size, width });
      size += width * type.size;
    }
    if (count === 0 || count * size > this.remaining()) return undefined;
    return fields.every((field) => this.hasOneWidth(field, count, size)) ? { fields, size } : undefined;
  }

  private hasOneWidth({ property: { countType }, offset }: Field, count: number, size: number): boolean {
    const start = this.position + offset;
    for (let byte = 1; byte <= (countType?.size ?? 0); byte++) {
      if (!isConstant(this.view, start - byte, size, count)) return false;
    }
    return true;
  }

  private copy(
    { property: { type }, offset, width }: Field,
    first: number,
    count: number,
    size: number,
    column: Column,
  ): void {
    const { view, isLittle } = this;
    const { stride } = column;
    const target = column.values.subarray(column.offset + first * stride);
    const start = this.position + first * size + offset;
    const isIndex = target instanceof Uint32Array;
    if (isSameWord(type, target)) {
      const words = new Int32Array(target.buffer, target.byteOffset, target.length);
      copyWords(view, start, size, count, width, words, stride, isLittle);
      return;
    }
    if (type === TYPES.get("uchar") && width === 1) {
      for (let row = 0; row < count; row++) target[row * stride] = view.getUint8(start + row * size);
      return;
    }
    for (let row = 0; row < count; row++) {
      for (let item = 0; item < width; item++) {
        const value = type.read(view, start + row * size + item * type.size, isLittle);
        target[row * stride + item] = isIndex ? toIndex(value) : value;
      }
    }
  }

  protected remaining(): number {
    return this.view.byteLength - this.position;
  }

  protected leastBytes(type: NumberType): number {
    return type.size;
  }

  protected number(type: NumberType): number {
    this.skip(type);
    return type.read(this.view, this.position - type.size, this.isLittle);
  }

  protected skip(type: NumberType): void {
    if (type.size > this.remaining())
      throw cutOff(`it ends at byte ${this.view.byteLength}, before all that its header promises`);
    this.position += type.size;
  }

  protected place(): string {
    return `byte ${this.position}`;
  }
}

function isSameWord(type: NumberType, target: Numbers): boolean {
  return type.size === 4 && target instanceof (type.isFloat ? Float32Array : Uint32Array);
}

function isConstant(view: DataView, start: number, step: number, count: number): boolean {
  const first = view.getUint8(start);
  for (let at = start, end = start + count * step; at < end; at += step) if (view.getUint8(at) !== first) return false;
  return true;
}

function copyWords(
  view: DataView,
  start: number,
  step: number,
  count: number,
  width: number,
  words: Int32Array,
  stride: number,
  isLittle: boolean,
): void {
  for (let item = 0; item < width; item++) {
    for (let row = 0, from = start + 4 * item, to = item; row < count; row++, from += step, to += stride) {
      words[to] = view.getInt32(from, isLittle);
    }
  }
}
