/** Little-endian values, as bytes. */

export const bytesOf = (array: ArrayBufferView): Buffer =>
  Buffer.from(array.buffer, array.byteOffset, array.byteLength);
export const u16 = (...values: number[]): Buffer => bytesOf(Uint16Array.from(values));
export const u32 = (...values: number[]): Buffer => bytesOf(Uint32Array.from(values));
export const u64 = (...values: number[]): Buffer => bytesOf(BigUint64Array.from(values, BigInt));
