// Importing simd.ts's `min`, `max` or `abs` hides the built-in of that name. Such a file uses these, or `Mathf`.

/** @inline */
export function minInt(a: i32, b: i32): i32 {
  return min(a, b);
}
/** @inline */
export function maxInt(a: i32, b: i32): i32 {
  return max(a, b);
}
/** @inline */
export function absInt(a: i32): i32 {
  return abs(a);
}
