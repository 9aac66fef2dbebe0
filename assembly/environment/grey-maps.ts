// The cube maps of an environment with no colour, such as the studio. Texels are in the order of `cube-maps.ts`, but each
// holds its own radiance and that of the texel below it, so that one load gives the four corners of a cell:
//
//   a───c
//   │   │       | a | b | c | d | ...   as f32
//   b───d       | texel | texel |
import { Floats, Vectors } from "../math/arrays";
import { xOf, yOf, zOf } from "../math/lanes";
import { faceSize, LEVELS, levelOffset, TEXEL_BYTES } from "./cube-maps";

export const GREY_TEXEL_BYTES = 8;

function firstTexel(level: i32): i32 {
  return levelOffset(level) / TEXEL_BYTES;
}

/** Rewrites the maps in the grey layout if they have no colour. Gives their size in bytes, in either case. */
export function packIfGrey(maps: Vectors): i32 {
  const count = firstTexel(LEVELS);
  for (let texel = 0; texel < count; texel++) {
    const rgb = maps[texel];
    if (xOf(rgb) !== yOf(rgb) || xOf(rgb) !== zOf(rgb)) return count * TEXEL_BYTES;
  }
  const grey = changetype<Floats>(maps);
  for (let level = 0; level < LEVELS; level++) {
    const rowTexels = faceSize(level) + 1;
    for (let texel = firstTexel(level), end = firstTexel(level + 1); texel < end; texel++) {
      grey[2 * texel] = xOf(maps[texel]);
      // No cell starts in a face's last row, so what is stored as below it is never used.
      grey[2 * texel + 1] = xOf(maps[min(texel + rowTexels, end - 1)]);
    }
  }
  return count * GREY_TEXEL_BYTES;
}
