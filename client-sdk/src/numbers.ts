/** A list of numbers: an array, or a typed array. */
export type Numbers =
  | readonly number[]
  | Float32Array
  | Float64Array
  | Uint8Array
  | Uint16Array
  | Uint32Array
  | Int8Array
  | Int16Array
  | Int32Array;
