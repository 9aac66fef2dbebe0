/**
 * Keeps large arrays between requests. The first write to each new page of memory is a page fault, and for a binary
 * STL those cost many times as much as reading the file does. V8 also collects its whole heap for every 64 MiB of them.
 */

import type { Part } from "../scene/model.js";

const MIN_KEPT_BYTES = 1 << 20;
const MAX_KEPT_BYTES = 128 << 20;

const lent = new WeakSet<ArrayBufferLike>();
/** The oldest first. */
let spares: ArrayBufferLike[] = [];

/** The array may hold an earlier request's numbers, so the caller must write every element. */
export function borrowFloats(length: number): Float32Array {
  return new Float32Array(borrow(length * Float32Array.BYTES_PER_ELEMENT), 0, length);
}

/** At least `bytes`, which may hold an earlier request's data. */
export function borrow(bytes: number): ArrayBufferLike {
  if (bytes < MIN_KEPT_BYTES || bytes > MAX_KEPT_BYTES) return new ArrayBuffer(bytes);
  const index = spares.findIndex(({ byteLength }) => byteLength >= bytes && byteLength <= 2 * bytes);
  const buffer = index < 0 ? new ArrayBuffer(bytes) : spares.splice(index, 1)[0];
  lent.add(buffer);
  return buffer;
}

/** Keeps the array's memory if it was borrowed. Nothing may read it afterwards. */
export function giveBack({ buffer }: ArrayBufferView): void {
  if (!lent.delete(buffer)) return;
  spares.push(buffer);
  while (spares.reduce((sum, { byteLength }) => sum + byteLength, 0) > MAX_KEPT_BYTES) spares.shift();
}

/** Lets the next model reuse the memory of these parts. Nothing may read their meshes afterwards. */
export function recycle(parts: Part[]): void {
  for (const { mesh } of parts) giveBack(mesh.positions);
}

export function clearBufferPool(): void {
  spares = [];
}
