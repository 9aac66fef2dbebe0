/** The values of a .usda file: those of a declared type, and metadata, whose type shows in how it is written. */

import type { Budget } from "../../../parsing/budget.js";
import { keyword } from "../../../parsing/scanner.js";
import { type Dictionary, type Lazy, lazy, type Numbers, type Value } from "../layer.js";
import { checkNesting, ITEM_BYTES } from "../parse-limits.js";
import type { Lexer } from "./lexer.js";

const [COMMA, OPEN, CLOSE] = keyword(",()");

interface NumericType {
  Array: { new (length: number): Numbers; BYTES_PER_ELEMENT: number };
  /** How many numbers one value has. */
  size: number;
}

const NUMERIC_TYPES = numericTypes();

function numericTypes(): Map<string, NumericType> {
  const types = new Map<string, NumericType>();
  const add = (names: string, array: NumericType["Array"], size: number): void => {
    for (const name of names.split(" ")) types.set(name, { Array: array, size });
  };
  add("bool uchar int", Int32Array, 1);
  add("uint", Uint32Array, 1);
  add("int64 uint64 timecode", Float64Array, 1);
  add("frame4d", Float64Array, 16);
  for (const [scalar, array] of Object.entries({ half: Float32Array, float: Float32Array, double: Float64Array })) {
    const [letter] = scalar;
    add(scalar, array, 1);
    add(`${scalar}2 texCoord2${letter}`, array, 2);
    add(`${scalar}3 point3${letter} normal3${letter} vector3${letter} color3${letter} texCoord3${letter}`, array, 3);
    add(`${scalar}4 color4${letter} quat${letter}`, array, 4);
  }
  for (const side of [2, 3, 4]) {
    add(`int${side}`, Int32Array, side);
    add(`matrix${side}d`, Float64Array, side * side);
  }
  return types;
}

export class ValueParser {
  constructor(
    private readonly lexer: Lexer,
    private readonly budget: Budget,
  ) {}

  /** Reads items up to `close`. Commas or semicolons may come between them, and after the last. */
  each(close: string, read: () => void): void {
    const { lexer } = this;
    while (!lexer.accept(close)) {
      if (lexer.accept(",") || lexer.accept(";")) continue;
      this.budget.spend(ITEM_BYTES);
      read();
    }
  }

  /** `None`, one item, or several in brackets. */
  list<T>(read: () => T): T[] {
    if (this.lexer.acceptWord("None")) return [];
    if (!this.lexer.accept("[")) return [read()];
    const items: T[] = [];
    this.each("]", () => items.push(read()));
    return items;
  }

  /** `type` has no brackets. Arrays of numbers are most of a file, and many are never used, so they wait. */
  typed(type: string, isArray: boolean, depth = 0): Lazy<Value> {
    const { lexer } = this;
    if (lexer.acceptWord("None")) return () => null;
    const numeric = NUMERIC_TYPES.get(type);
    if (numeric && isArray) {
      if (!lexer.sees("[")) throw lexer.unexpected(`an array of ${type}`);
      const start = lexer.position;
      lexer.skipNumbers();
      const end = lexer.position;
      return lazy(() => this.numberArray(numeric, start, end));
    }
    let value: Value;
    if (!numeric) value = this.untyped(depth);
    else if (type === "bool") value = lexer.seesString() ? /^(true|yes|on|1)$/i.test(lexer.string()) : !!lexer.number();
    else if (numeric.size > 1) value = this.tuple(numeric);
    else value = numeric.Array === Float32Array ? Math.fround(lexer.number()) : lexer.number();
    return () => value;
  }

  untyped(depth = 0): Value {
    const { lexer } = this;
    checkNesting(depth);
    if (lexer.seesString()) return lexer.string();
    if (lexer.sees("@")) return lexer.assetPath();
    if (lexer.sees("<")) return lexer.path();
    if (lexer.accept("{")) return this.dictionary(depth + 1);
    if (lexer.accept("[")) return this.sequence("]", depth + 1);
    if (lexer.accept("(")) return this.sequence(")", depth + 1);
    if (!lexer.seesName()) return lexer.number();
    const word = lexer.name();
    if (/^(true|false)$/i.test(word)) return word.length === "true".length;
    return word === "None" ? null : word;
  }

  /** Takes the `[]` after a type's name, if it is there. */
  acceptArrayMark(): boolean {
    if (!this.lexer.accept("[")) return false;
    this.lexer.expect("]");
    return true;
  }

  private sequence(close: string, depth: number): Value {
    const numbers: number[] = [];
    const strings: string[] = [];
    this.each(close, () => {
      const item = this.untyped(depth);
      if (typeof item === "string") strings.push(item);
      else if (typeof item === "number") numbers.push(item);
      else if (item instanceof Float64Array) {
        this.budget.spend(item.byteLength);
        for (const number of item) numbers.push(number);
      }
    });
    return numbers.length > 0 ? new Float64Array(numbers) : strings;
  }

  /** Entries are `type key = value`, or `key: value` in relocates and substitutions. */
  private dictionary(depth: number): Dictionary {
    const { lexer } = this;
    const entries: Dictionary = new Map();
    this.each("}", () => {
      if (lexer.seesName()) {
        const type = lexer.name();
        const isArray = this.acceptArrayMark();
        const key = lexer.seesString() ? lexer.string() : lexer.name();
        lexer.expect("=");
        entries.set(key, this.typed(type, isArray, depth)());
      } else {
        const key = lexer.sees("<") ? lexer.path() : lexer.string();
        lexer.expect(":");
        entries.set(key, this.untyped(depth));
      }
    });
    return entries;
  }

  private tuple(type: NumericType): Numbers {
    const numbers = new type.Array(type.size);
    if (!this.lexer.sees("(")) throw this.lexer.unexpected(`${type.size} numbers in parentheses`);
    this.readTuple(numbers, 0, type.size);
    return numbers;
  }

  /** From an opening parenthesis to its partner. A matrix's rows are in parentheses of their own. */
  private readTuple(numbers: Numbers, start: number, size: number): void {
    const { lexer } = this;
    let at = start;
    let depth = 0;
    do {
      const byte = lexer.peek();
      if (byte === OPEN) depth++;
      else if (byte === CLOSE) depth--;
      else if (byte !== COMMA) {
        numbers[at++] = lexer.number();
        continue;
      }
      lexer.position++;
    } while (depth > 0);
    if (at - start !== size) throw lexer.problem(`has a value of ${at - start} numbers, where its type has ${size}`);
  }

  private numberArray({ Array: ArrayType, size }: NumericType, start: number, end: number): Numbers {
    const { lexer } = this;
    const capacity = countCommas(lexer.bytes, start, end) + 1;
    this.budget.spend(capacity * ArrayType.BYTES_PER_ELEMENT);
    const numbers = new ArrayType(capacity);
    let count = 0;
    lexer.position = start + 1;
    while (!lexer.sees("]")) {
      if (size === 1) numbers[count] = lexer.number();
      else this.readTuple(numbers, count, size);
      count += size;
      if (!lexer.accept(",")) break;
    }
    lexer.expect("]");
    if (count > capacity) throw lexer.problem("ends an array whose numbers are not all separated by commas");
    return count === capacity ? numbers : numbers.subarray(0, count);
  }
}

function countCommas(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) count += Number(bytes[at] === COMMA);
  return count;
}
