/**
 * Keeps one large array between requests. The first write to each new page of memory is a page fault, and for a
 * binary STL those cost many times as much as reading the file does.
 */

import type { Part } from "../scene/model.js";

const MIN_KEPT_BYTES = 1 << 20;
const MAX_KEPT_BYTES = 128 << 20;

const lent = new WeakSet<ArrayBufferLike>();
let spare: ArrayBufferLike | undefined;

/** The array may hold an earlier request's numbers, so the caller must write every element. */
export function borrowFloats(length: number): Float32Array {
  const bytes = length * Float32Array.BYTES_PER_ELEMENT;
  if (bytes < MIN_KEPT_BYTES || bytes > MAX_KEPT_BYTES) return new Float32Array(length);
  const buffer = spare && spare.byteLength >= bytes ? spare : new ArrayBuffer(bytes);
  spare = undefined;
  lent.add(buffer);
  return new Float32Array(buffer, 0, length);
}

/** Lets the next model reuse the memory of these parts. Nothing may read their meshes afterwards. */
export function recycle(parts: Part[]): void {
  for (const { mesh } of parts) {
    const { buffer } = mesh.positions;
    if (lent.delete(buffer) && buffer.byteLength > (spare?.byteLength ?? 0)) spare = buffer;
  }
}

export function clearBufferPool(): void {
  spare = undefined;
}
