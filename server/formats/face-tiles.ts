/** Finds which tiles of a tiled texture a surface uses. */

import { COLUMNS, NO_TILE, ROWS, tileAt } from "../files/udim.js";
import { rowStart } from "../mesh/surface/rows.js";
import { hasUvs, type Surface } from "../mesh/surface/surface.js";

/** Uvs that are meant to lie on a tile's border often miss it by a little. */
const SLACK = 0.01;

/** The tile under the middle of a face, and whether the face reaches into another. Undefined if it has no uvs. */
export function tileOfFace(surface: Surface, face: number): { tile: number; isAcross: boolean } | undefined {
  const start = rowStart(surface.faces, face);
  const end = rowStart(surface.faces, face + 1);
  if (!surface.uvs || !hasUvs(surface, start, end)) return undefined;
  const { values, indices = surface.corners } = surface.uvs;
  let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
  for (let at = start; at < end; at++) {
    const u = values[2 * indices[at]];
    // A surface's v runs down, and rows of tiles run up.
    const v = 1 - values[2 * indices[at] + 1];
    left = Math.min(left, u);
    right = Math.max(right, u);
    bottom = Math.min(bottom, v);
    top = Math.max(top, v);
  }
  const column = Math.floor((left + right) / 2);
  const row = Math.floor((bottom + top) / 2);
  const overhang = Math.max(column - left, right - column - 1, row - bottom, top - row - 1);
  return { tile: tileAt(column, row), isAcross: overhang > SLACK };
}

/** Adds the tiles that a face with this corner may be in: up to four, where it lies on their borders. */
export function addTilesAround(u: number, v: number, tiles: Set<number>): void {
  const inRange = u > -1 && u < COLUMNS + 1 && v > -1 && v < ROWS + 1;
  if (!inRange) return;
  for (let row = Math.floor(v - SLACK); row <= v + SLACK; row++) {
    for (let column = Math.floor(u - SLACK); column <= u + SLACK; column++) {
      const tile = tileAt(column, row);
      if (tile !== NO_TILE) tiles.add(tile);
    }
  }
}
