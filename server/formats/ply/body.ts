import { IndexList } from "../../mesh/index-list.js";
import { RowList, type Rows } from "../../mesh/surface/rows.js";
import { NONE } from "../../mesh/surface/surface.js";
import { FloatList } from "../../parsing/float-list.js";
import { cutOff, unreadable } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { Element, Property } from "./header.js";
import type { NumberType } from "./types.js";

export type Numbers = Float32Array | Float64Array | Uint32Array | Uint8Array;

/** Where a property's numbers go: row r's to `values[offset + r · stride]`. */
export interface Column {
  values: Numbers;
  offset: number;
  stride: number;
}

export interface List<T extends Numbers> {
  values: T;
  rows: Rows;
}

/** What is wanted of an element. Other properties are passed over. */
export interface Request {
  columns: Map<Property, Column>;
  indices?: Property;
  floats?: Property;
  /** Called during reading with the numbers of indices and rows so far. */
  check?(indices: number, rows: number): void;
  checkFloats?(floats: number): void;
}

export interface Lists {
  indices: List<Uint32Array>;
  floats: List<Float32Array>;
}

/** The data after the header, as text or binary. */
export abstract class Body {
  abstract readonly isText: boolean;
  /** Warnings about data that was read but could not be used. */
  readonly warnings: string[] = [];

  /** To be called before the counts of these elements, which are still to be read, size anything. */
  checkRoom(...elements: Element[]): void {
    let needed = 0;
    for (const element of elements) {
      for (const { type, countType } of element.properties)
        needed += element.count * this.leastBytes(countType ?? type);
      if (needed > this.remaining()) throw this.tooShort(element);
    }
  }

  read(element: Element, request: Request): Lists {
    const { properties } = element;
    const columns = properties.map((property) => request.columns.get(property));
    const indices = new IndexList(request.indices ? Math.min(3 * element.count, this.remaining()) : 0);
    const floats = new FloatList();
    const [indexRows, floatRows] = [new RowList(), new RowList()];
    const isAllScalars = properties.every(({ countType }) => !countType);
    /** Of the latest list of indices. */
    let width = 0;
    for (let row = 0; row < element.count && properties.length > 0; row++) {
      this.startRow();
      for (let at = 0; at < properties.length; at++) {
        const property = properties[at];
        const column = columns[at];
        if (column) column.values[column.offset + row * column.stride] = this.number(property.type);
        else if (!property.countType) this.skip(property.type);
        else {
          const length = this.length(property.countType, property.type);
          if (property === request.indices) {
            request.check?.(indices.length + length, row + 1);
            for (let item = 0; item < length; item++) indices.push(toIndex(this.number(property.type)));
            indexRows.add(length);
            width = length;
          } else if (property === request.floats) {
            request.checkFloats?.(floats.length + length);
            for (let item = 0; item < length; item++) floats.push(this.number(property.type));
            floatRows.add(length);
          } else for (let item = 0; item < length; item++) this.skip(property.type);
        }
      }
      this.endRow();
      const rowsLeft = element.count - row - 1;
      if (isAllScalars) row += this.readScalarRun(columns, row + 1, rowsLeft);
      else if (properties.length === 1 && request.indices) {
        row += this.readIndexRun(width, rowsLeft, (values) => {
          request.check?.(indices.length + values.length, indexRows.count + values.length / width);
          indices.append(values);
          indexRows.addMany(values.length / width, width);
        });
      }
    }
    return {
      indices: { values: indices.view(), rows: indexRows.finish() },
      floats: { values: floats.view(), rows: floatRows.finish() },
    };
  }

  protected tooShort({ count, name }: Element): Error {
    return cutOff(`its header promises ${count} of ${quote(name)}, but only ${this.remaining()} bytes are left`);
  }

  private length(countType: NumberType, type: NumberType): number {
    const length = this.number(countType);
    if (!Number.isInteger(length) || length < 0) throw this.badLength(length);
    if (length * this.leastBytes(type) > this.remaining()) {
      throw cutOff(`${this.place()} starts a list of ${length} numbers, and fewer follow`);
    }
    return length;
  }

  private badLength(length: number): Error {
    return unreadable(`The list at ${this.place()} has the length ${length}, so the data does not match the header.`);
  }

  /** These two may read up to `maxRows` rows that are like the last in one go. They return how many. */
  protected readScalarRun(_columns: (Column | undefined)[], _firstRow: number, _maxRows: number): number {
    return 0;
  }

  protected readIndexRun(_width: number, _maxRows: number, _take: (indices: Uint32Array) => void): number {
    return 0;
  }

  protected startRow(): void {}
  protected endRow(): void {}
  protected abstract remaining(): number;
  protected abstract leastBytes(type: NumberType): number;
  protected abstract number(type: NumberType): number;
  protected abstract skip(type: NumberType): void;
  /** Such as "line 12", for messages. */
  protected abstract place(): string;
}

/** −1, which ends a strip, becomes NONE. Whatever else is not an index is put out of range. */
export function toIndex(value: number): number {
  if (value === -1) return NONE;
  return value >>> 0 === value ? value : NONE - 1;
}
