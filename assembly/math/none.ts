// Null for `@unmanaged` records: address zero.

/** @inline */
export function none<T>(): T {
  return changetype<T>(0);
}

/** @inline */
export function isNull<T>(record: T): bool {
  return changetype<usize>(record) === 0;
}
