/**
 * The layout of binary STL, which is little-endian. It is here and not with its reader because an STL's header may
 * start like any signature, so gzip.ts has to rule it out.
 *
 *     file    | header: 80 bytes | count: u32 | facet | facet | ...
 *     facet   | normal: 3 × f32 | corners: 9 × f32 | attribute: u16 |
 *             0                 12                 48               50
 */

import { dataView } from "../parsing/bytes.js";

export const HEADER_BYTES = 80;
export const FIRST_FACET = 84;
export const FACET_BYTES = 50;
export const CORNERS_OFFSET = 12;
export const CORNERS_BYTES = 36;
export const ATTRIBUTE_OFFSET = 48;

/** The format has no signature, but a size that agrees with the count is as good as one. */
export function isBinaryStl(bytes: Uint8Array): boolean {
  return bytes.length >= FIRST_FACET && bytes.length === FIRST_FACET + FACET_BYTES * declaredCount(bytes);
}

export function declaredCount(bytes: Uint8Array): number {
  return dataView(bytes).getUint32(HEADER_BYTES, true);
}
