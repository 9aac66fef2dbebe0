/** A crate file's numeric values: inlined, stored plainly, or compressed. */

import type { Budget } from "../../../parsing/budget.js";
import type { Cursor } from "../../../parsing/cursor.js";
import { fromHalf } from "../../../parsing/half.js";
import type { Numbers } from "../layer.js";
import { readIntegers, readLongIntegers } from "./compression.js";
import { damaged, lookUp } from "./problems.js";

interface Scalar {
  bytes: number;
  /** Makes numbers of a buffer that holds just these scalars. */
  decode(buffer: ArrayBuffer): Numbers;
  /** Makes the same kind of array of other numbers. */
  convert(numbers: ArrayLike<number>): Numbers;
  isInteger?: boolean;
}

const toInts = (numbers: ArrayLike<number>): Numbers => new Int32Array(numbers);
const toFloats = (numbers: ArrayLike<number>): Numbers => new Float32Array(numbers);
const toDoubles = (numbers: ArrayLike<number>): Numbers => new Float64Array(numbers);

const BYTE: Scalar = { bytes: 1, decode: (buffer) => toInts(new Uint8Array(buffer)), convert: toInts };
const INT: Scalar = { bytes: 4, decode: (buffer) => new Int32Array(buffer), convert: toInts, isInteger: true };
const UINT: Scalar = { ...INT, decode: (buffer) => new Uint32Array(buffer) };
const INT64: Scalar = {
  bytes: 8,
  decode: (buffer) => Float64Array.from(new BigInt64Array(buffer), Number),
  convert: toDoubles,
  isInteger: true,
};
const UINT64: Scalar = { ...INT64, decode: (buffer) => Float64Array.from(new BigUint64Array(buffer), Number) };
const HALF: Scalar = {
  bytes: 2,
  decode: (buffer) => toFloats(new Uint16Array(buffer)).map(fromHalf),
  convert: toFloats,
};
const FLOAT: Scalar = { bytes: 4, decode: (buffer) => new Float32Array(buffer), convert: toFloats };
const DOUBLE: Scalar = { bytes: 8, decode: (buffer) => new Float64Array(buffer), convert: toDoubles };

export interface NumericType {
  scalar: Scalar;
  /** How many scalars one value has. */
  size: number;
  shape?: "matrix" | "quaternion";
}

const [TIME_CODE, SMALLEST_COMPRESSED] = [56, 16];
const [AS_INTEGERS, AS_TABLE] = Buffer.from("it");

/** By the number that the file gives the type. */
export const NUMERIC_TYPES = new Map<number, NumericType>([
  ...numbered(
    1,
    [BYTE, BYTE, INT, UINT, INT64, UINT64, HALF, FLOAT, DOUBLE].map((scalar) => ({ scalar, size: 1 })),
  ),
  ...numbered(
    13,
    [4, 9, 16].map((size) => ({ scalar: DOUBLE, size, shape: "matrix" })),
  ),
  ...numbered(
    16,
    [DOUBLE, FLOAT, HALF].map((scalar) => ({ scalar, size: 4, shape: "quaternion" })),
  ),
  ...numbered(
    19,
    [2, 3, 4].flatMap((size) => [DOUBLE, FLOAT, HALF, INT].map((scalar) => ({ scalar, size }))),
  ),
  [TIME_CODE, { scalar: DOUBLE, size: 1 }],
]);

function numbered(first: number, types: NumericType[]): [number, NumericType][] {
  return types.map((type, at) => [first + at, type]);
}

/** Four bytes hold a small value whole, a wide scalar narrowed, or a vector or a diagonal as signed bytes. */
export function inlinedNumbers({ scalar, size, shape }: NumericType, bits: number): Numbers {
  const { buffer } = Uint32Array.of(bits);
  if (scalar.bytes * size <= 4) return scalar.decode(buffer).subarray(0, size);
  if (size === 1) return toDoubles((scalar === DOUBLE ? FLOAT : scalar === INT64 ? INT : UINT).decode(buffer));
  const bytes = new Int8Array(buffer);
  if (shape !== "matrix") return scalar.convert(bytes.subarray(0, size));
  const matrix = new Float64Array(size);
  for (let row = 0, side = Math.sqrt(size); row < side; row++) matrix[row * (side + 1)] = bytes[row];
  return matrix;
}

export function readNumbers(cursor: Cursor, type: NumericType, count: number, budget: Budget): Numbers {
  const { scalar, size, shape } = type;
  const bytes = cursor.take(count * size * scalar.bytes);
  budget.spend(count * size * Math.max(scalar.bytes, 4));
  // The copy is aligned, which the file's bytes need not be.
  const numbers = scalar.decode(new Uint8Array(bytes).buffer);
  if (shape === "quaternion") moveRealPartsFirst(numbers);
  return numbers;
}

function moveRealPartsFirst(quaternions: Numbers): void {
  for (let at = 0; at < quaternions.length; at += 4) {
    const real = quaternions[at + 3];
    for (let part = at + 3; part > at; part--) quaternions[part] = quaternions[part - 1];
    quaternions[at] = real;
  }
}

/** Reals are compressed where they are all whole, or where few differ, as indices into a table. */
export function readCompressedNumbers(cursor: Cursor, type: NumericType, count: number, budget: Budget): Numbers {
  if (count < SMALLEST_COMPRESSED) return readNumbers(cursor, type, count, budget);
  const { scalar, size } = type;
  if (size > 1) throw damaged("an array of vectors is marked as compressed");
  if (scalar.isInteger) {
    const integers = (scalar.bytes === 8 ? readLongIntegers : readIntegers)(cursor, count, budget);
    return scalar.decode(integers.buffer as ArrayBuffer);
  }
  const coding = cursor.uint8();
  if (coding !== AS_INTEGERS && coding !== AS_TABLE) throw damaged("an array is compressed in an unknown way");
  const table = coding === AS_TABLE ? readNumbers(cursor, type, cursor.uint32(), budget) : undefined;
  const integers = readIntegers(cursor, count, budget);
  const numbers = scalar.convert(integers);
  if (table) for (let at = 0; at < count; at++) numbers[at] = lookUp(table, integers[at], "table entry");
  return numbers;
}
