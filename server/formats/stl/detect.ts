import {
  ATTRIBUTE_OFFSET,
  CORNERS_OFFSET,
  declaredCount,
  FACET_BYTES,
  FIRST_FACET,
  isBinaryStl,
} from "../../files/stl-layout.js";
import { dataView, decodeHead, textHead } from "../../parsing/bytes.js";

const SAMPLED_FACETS = 64;
const BELIEVABLE_COUNT = 2 ** 28;

export function isStl(bytes: Uint8Array): boolean {
  return isBinaryStl(bytes) || isTextStl(bytes);
}

export function isTextStl(bytes: Uint8Array): boolean {
  const head = decodeHead(bytes).trimStart();
  if (!/^(#[^\r\n]*[\r\n]\s*)*(solid|facet\s)/i.test(head)) return false;
  // A name may hold any bytes at all, so a facet settles it. Without one, the file must at least be all text.
  return /outer\s+loop/i.test(head) || (textHead(bytes) !== undefined && !/^solid[a-z]/i.test(head));
}

/** For a file of the wrong size: whether the places where corners belong hold believable coordinates. */
export function resemblesBinaryStl(bytes: Uint8Array): boolean {
  if (bytes.length < FIRST_FACET || textHead(bytes) !== undefined) return false;
  const count = declaredCount(bytes);
  const hasWholeFacets = (bytes.length - FIRST_FACET) % FACET_BYTES === 0;
  if (!hasWholeFacets && (count === 0 || count > BELIEVABLE_COUNT)) return false;
  const view = dataView(bytes);
  const end = Math.min(bytes.length, FIRST_FACET + SAMPLED_FACETS * FACET_BYTES);
  let believable = 0;
  let wild = 0;
  for (let facet = FIRST_FACET; facet < end; facet += FACET_BYTES) {
    for (let at = facet + CORNERS_OFFSET; at < facet + ATTRIBUTE_OFFSET && at + 4 <= end; at += 4) {
      const size = Math.abs(view.getFloat32(at, true));
      if (size > 1e-20 && size < 1e10) believable++;
      else if (size !== 0) wild++;
    }
  }
  return believable > 10 * wild;
}
