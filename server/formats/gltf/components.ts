/** The numbers that accessors hold. */

import type { Budget } from "../../parsing/budget.js";

export const ARRAY_TYPES = {
  5120: Int8Array,
  5121: Uint8Array,
  5122: Int16Array,
  5123: Uint16Array,
  5125: Uint32Array,
  5126: Float32Array,
};

export const ELEMENT_SIZES = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 };

export type ComponentType = keyof typeof ARRAY_TYPES;
export type ElementType = keyof typeof ELEMENT_SIZES;
export type Components = Int8Array | Uint8Array | Int16Array | Uint16Array | Uint32Array | Float32Array;

/** Floats are handed back as they are. */
export function toFloats(array: Components, isNormalized: boolean, budget: Budget): Float32Array {
  if (array instanceof Float32Array) return array;
  const floats = budget.floats(array.length);
  floats.set(array);
  if (!isNormalized) return floats;
  const isSigned = array instanceof Int8Array || array instanceof Int16Array;
  const fullScale = 2 ** (8 * array.BYTES_PER_ELEMENT - Number(isSigned)) - 1;
  for (let at = 0; at < floats.length; at++) floats[at] = Math.max(floats[at] / fullScale, -1);
  return floats;
}

/** Keeps the first components of each element. */
export function truncate(floats: Float32Array, given: ElementType, wanted: ElementType, budget: Budget): Float32Array {
  const [stride, size] = [ELEMENT_SIZES[given], ELEMENT_SIZES[wanted]];
  const kept = budget.floats((floats.length / stride) * size);
  copyStrided(floats, kept, size, stride);
  return kept;
}

export function copyStrided(source: Components, target: Components, size: number, stride: number): void {
  for (let from = 0, to = 0; to < target.length; from += stride) {
    for (let part = 0; part < size; part++) target[to++] = source[from + part];
  }
}
