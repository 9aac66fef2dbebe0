/** A name wins over an index, since an entry may be called "1", and a query string cannot tell the two apart. */
export function findByNameOrIndex<Entry extends { name?: string }>(
  entries: Entry[],
  wanted: string | number,
): Entry | undefined {
  const byIndex = /^\d+$/.test(String(wanted)) ? entries[Number(wanted)] : undefined;
  return entries.find(({ name }) => name === String(wanted)) ?? byIndex;
}
