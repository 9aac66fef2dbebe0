/** XML names as small integers, so that they are compared without making strings. */

/** Up to four ASCII characters map one to one. Longer names collide about once in a billion. */
export function extendKey(key: number, byte: number): number {
  return (Math.imul(key, 131) + byte) & 0x3fffffff;
}

/** An element goes by its name without a prefix. An attribute with any prefix goes by ":" and its name. */
export function nameKey(name: string): number {
  return new TextEncoder().encode(name).reduce(extendKey, 0);
}

export function nameKeys<const Name extends string>(...names: Name[]): Record<Name, number> {
  return Object.fromEntries(names.map((name) => [name, nameKey(name)])) as Record<Name, number>;
}
