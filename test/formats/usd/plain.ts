/** A parsed layer as plain data, with every value decoded and the order of children kept. */
export function plain(value, key = "") {
  if (typeof value === "function") return plain(value());
  if (ArrayBuffer.isView(value)) return { [value.constructor.name]: [...value] };
  if (value instanceof Set) return [...value].sort();
  if (Array.isArray(value)) return value.map((item) => plain(item));
  if (value === null || typeof value !== "object") return value;
  const entries = (value instanceof Map ? [...value] : Object.entries(value)).map(([name, item]) => [
    name,
    plain(item, name),
  ]);
  return key === "children" ? entries : Object.fromEntries(entries);
}
