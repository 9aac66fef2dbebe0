import { borrowFloats } from "../../parsing/buffer-pool.js";
import { dataView, textHead } from "../../parsing/bytes.js";
import { checkTriangles, cutOff } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { fallbackMaterial } from "../../scene/materials.js";
import { IDENTITY } from "../../scene/matrix.js";
import type { Mesh, Model } from "../../scene/model.js";
import { readColors } from "./colors.js";
import { ATTRIBUTE_OFFSET, CORNERS_BYTES, CORNERS_OFFSET, FACET_BYTES, FIRST_FACET, HEADER_BYTES } from "./layout.js";

const SAMPLED_FACETS = 64;
const BELIEVABLE_COUNT = 2 ** 28;

/** The format has no signature, but a size that agrees with the count is as good as one. */
export function isBinaryStl(bytes: Uint8Array): boolean {
  return bytes.length >= FIRST_FACET && bytes.length === FIRST_FACET + FACET_BYTES * declaredCount(bytes);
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

export function readBinaryStl(bytes: Uint8Array, limits: Limits): Model {
  const warnings: string[] = [];
  const count = facetCount(bytes, warnings);
  checkTriangles(count, limits);
  const { positions, hasVariedAttributes } = copyCorners(dataView(bytes), count);
  const { color, colors } = readColors(bytes, count, hasVariedAttributes, warnings);
  const mesh: Mesh = colors ? { positions, colors } : { positions };
  const parts = [{ mesh, material: fallbackMaterial(mesh, color), matrix: IDENTITY }];
  return { format: "stl", parts, upAxis: "z", warnings };
}

function declaredCount(bytes: Uint8Array): number {
  return dataView(bytes).getUint32(HEADER_BYTES, true);
}

function facetCount(bytes: Uint8Array, warnings: string[]): number {
  const declared = declaredCount(bytes);
  const present = Math.floor((bytes.length - FIRST_FACET) / FACET_BYTES);
  if (declared > present) {
    throw cutOff(`its binary STL header promises ${declared} triangles, but its ${bytes.length} bytes hold ${present}`);
  }
  if (declared === present) return declared;
  // Exporters that stream their output cannot go back to fill in the count.
  const count = declared === 0 ? present : declared;
  warnings.push(`The header counts ${declared} triangles, but the file has room for ${present}; ${count} are drawn.`);
  return count;
}

/**
 * Moves two coordinates at a time, as one double. That can alter bits only if the double is a NaN, and then one of
 * the two is a NaN as well, and the triangle is dropped anyway.
 */
function copyCorners(source: DataView, count: number): { positions: Float32Array; hasVariedAttributes: boolean } {
  const positions = borrowFloats(9 * count);
  const target = new DataView(positions.buffer);
  const end = CORNERS_BYTES * count;
  const firstAttribute = count > 0 ? source.getUint16(FIRST_FACET + ATTRIBUTE_OFFSET, true) : 0;
  let differences = 0;
  for (let from = FIRST_FACET + CORNERS_OFFSET, to = 0; to < end; from += FACET_BYTES, to += CORNERS_BYTES) {
    target.setFloat64(to, source.getFloat64(from, true), true);
    target.setFloat64(to + 8, source.getFloat64(from + 8, true), true);
    target.setFloat64(to + 16, source.getFloat64(from + 16, true), true);
    target.setFloat64(to + 24, source.getFloat64(from + 24, true), true);
    target.setInt32(to + 32, source.getInt32(from + 32, true), true);
    differences |= source.getUint16(from + CORNERS_BYTES, true) ^ firstAttribute;
  }
  return { positions, hasVariedAttributes: differences !== 0 };
}
