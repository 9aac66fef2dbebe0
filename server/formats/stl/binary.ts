import {
  ATTRIBUTE_OFFSET,
  CORNERS_BYTES,
  CORNERS_OFFSET,
  declaredCount,
  FACET_BYTES,
  FIRST_FACET,
} from "../../files/stl-layout.js";
import { borrowFloats } from "../../parsing/buffer-pool.js";
import { dataView } from "../../parsing/bytes.js";
import { checkTriangles, cutOff } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { fallbackMaterial } from "../../scene/materials.js";
import { IDENTITY } from "../../scene/matrix.js";
import type { Mesh, Model } from "../../scene/model.js";
import { readColors } from "./colors.js";

export function readBinaryStl(bytes: Uint8Array, limits: Limits): Model {
  const warnings: string[] = [];
  const count = facetCount(bytes, warnings);
  checkTriangles(count, limits);
  const { positions, hasVariedAttributes } = copyCorners(dataView(bytes), count);
  const { color, colors } = readColors(bytes, count, hasVariedAttributes, warnings);
  const mesh: Mesh = colors ? { positions, colors } : { positions };
  const parts = [{ mesh, material: fallbackMaterial(mesh, color), matrix: IDENTITY }];
  return { parts, upAxis: "z", warnings };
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
