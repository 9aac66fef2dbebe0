// Culls triangles, four at a time, and sorts the rest into tiles.
//
// A small triangle goes into the bin of each tile that its bounding box touches, which is at most 3 × 3 tiles. A large
// or clipped one goes into a single list, which is filtered once for each band (a row of tiles). So memory grows with
// the number of triangles, and not with the area that they cover.
//
//   tiles[tileY * tilesAcross + tileX]
//   ┌───────┐    ┌──────┬───────┬────────────┐    ┌──────┬───────┬────────────┐
//   │ first ├───►│ next │ count │ 7 8 12 ... │ ┌─►│ null │ count │ 310 311    │   chunks of triangle indices
//   │ last  │    └──┬───┴───────┴────────────┘ │  └──────┴───────┴────────────┘   (math/bin.ts)
//   └───┬───┘       └──────────────────────────┘     ▲
//       └────────────────────────────────────────────┘
//
//   large  [ L0 │ L1 │ L2 │ L3 │ ... ]   screen vertices and a bounding box each
//   band   [ 1 │ 3 ]                     indices of those that reach the current band
//
// A bin holds only indices. Each tile sets its triangles up from the projected vertices.

import { clipTriangle, MAX_CLIPPED_CORNERS } from "../geometry/clip";
import { BEFORE_NEAR, PAST_FAR, projectVertices } from "../geometry/project";
import { doubleArea } from "../geometry/screen";
import { create } from "../math/arena";
import { Ints, List, Records, records, Vectors, values } from "../math/arrays";
import { Bin } from "../math/bin";
import { intW, intX, intY, splatX } from "../math/lanes";
import { ALL_LANES, and, bitmask, ieq, igt, imax, imin, imul, ishr, isplat, isub, or, ZERO } from "../math/simd";
import { materials } from "../scene/material";
import { View } from "../scene/view";
import { Part, world } from "../scene/world";
import { Corner, firstColumns, firstRows, imax3, imin3, lastColumns, lastRows, loadCorners } from "./corners";

const clipped = changetype<Vectors>(memory.data(16 * MAX_CLIPPED_CORNERS, 16));

/** A tile is 2⁵ rows of cells high, and square on the screen. */
export const TILE_ROW_BITS = 5;
/** A small triangle's box is under 64 rows of cells a side, so its edge functions fit 32 bits. */
const SMALL_ROW_BITS = 6;

/** A large triangle, or a piece of a clipped one. Its screen vertices run clockwise. */
@unmanaged
export class LargeTriangle {
  a: v128;
  b: v128;
  c: v128;
  firstColumn: i32;
  lastColumn: i32;
  firstRow: i32;
  lastRow: i32;
  triangle: i32;
}

// Scratch space for `addPart`: the corners of four triangles, and the range of tiles that each touches.
const p0 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const p1 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const p2 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const firstXs = changetype<Ints>(memory.data(16, 16));
const lastXs = changetype<Ints>(memory.data(16, 16));
const firstYs = changetype<Ints>(memory.data(16, 16));
const lastYs = changetype<Ints>(memory.data(16, 16));

@unmanaged
export class Bins {
  view: View;
  projected: Vectors;
  tiles: Records<Bin>;
  tilesAcross: i32;
  tileColumnBits: i32;
  large: List<LargeTriangle>;
  /** Indices into `large` of the triangles that reach the band whose first row of cells is `bandRow`. */
  band: Ints;
  bandCount: i32;
  bandRow: i32;

  /** Makes `band` list the large triangles of the band that starts at a row of cells. */
  moveToBand(firstRow: i32): void {
    if (this.bandRow === firstRow) return;
    this.bandRow = firstRow;
    this.bandCount = 0;
    for (let i = 0; i < this.large.length; i++) {
      const large = this.large[i];
      if (large.lastRow >= firstRow && large.firstRow < firstRow + (1 << TILE_ROW_BITS))
        this.band[this.bandCount++] = i;
    }
  }

  @inline bin(tileX: i32, tileY: i32): Bin {
    return this.tiles[tileY * this.tilesAcross + tileX];
  }

  addPart(part: Part): void {
    const grid = this.view.grid;
    const projected = this.projected;
    const cullsBackFaces = materials[part.material].cullsBackFaces;
    const lastColumn = isplat(grid.columns - 1);
    const lastRow = isplat(grid.rows - 1);
    const maxSmallExtent = isplat((1 << (SMALL_ROW_BITS + grid.rowShift)) - 1);

    for (let first = part.firstTriangle, last = part.endTriangle - 1; first <= last; first += 4) {
      loadCorners(projected, first, min(first + 1, last), min(first + 2, last), min(first + 3, last), p0, p1, p2);
      const validLanes = ALL_LANES >> max(first + 3 - last, 0);
      const minX = imin3(p0.x, p1.x, p2.x);
      const maxX = imax3(p0.x, p1.x, p2.x);
      const minY = imin3(p0.y, p1.y, p2.y);
      const maxY = imax3(p0.y, p1.y, p2.y);
      const isOutside = igt(or(or(p0.outcode, p1.outcode), p2.outcode), ZERO);
      const large = bitmask(or(isOutside, igt(imax(isub(maxX, minX), isub(maxY, minY)), maxSmallExtent))) & validLanes;
      for (let lanes = large; lanes !== 0; lanes &= lanes - 1) this.addLarge(first + ctz(lanes), cullsBackFaces);

      // Twice the signed area. It is negative for a front face, so its sign bits are the lanes that face the camera.
      const area = isub(imul(isub(p1.x, p0.x), isub(p2.y, p0.y)), imul(isub(p1.y, p0.y), isub(p2.x, p0.x)));
      const unculled = cullsBackFaces ? bitmask(area) : ~bitmask(ieq(area, ZERO));
      const left = imax(firstColumns(grid, minX), ZERO);
      const right = imin(lastColumns(grid, maxX), lastColumn);
      const top = imax(firstRows(grid, minY), ZERO);
      const bottom = imin(lastRows(grid, maxY), lastRow);
      const small = validLanes & unculled & ~large & ~bitmask(or(igt(left, right), igt(top, bottom)));
      if (small === 0) continue;

      const firstX = ishr(left, this.tileColumnBits);
      const lastX = ishr(right, this.tileColumnBits);
      const firstY = ishr(top, TILE_ROW_BITS);
      const lastY = ishr(bottom, TILE_ROW_BITS);
      const sameX = and(ieq(firstX, splatX(firstX)), ieq(lastX, firstX));
      const sameY = and(ieq(firstY, splatX(firstY)), ieq(lastY, firstY));
      // In a dense mesh, four consecutive triangles usually lie in one tile.
      if (large === 0 && bitmask(and(sameX, sameY)) === ALL_LANES) {
        this.bin(intX(firstX), intX(firstY)).addFour(first, small);
        continue;
      }
      firstXs.store4(0, firstX);
      lastXs.store4(0, lastX);
      firstYs.store4(0, firstY);
      lastYs.store4(0, lastY);
      for (let lanes = small; lanes !== 0; lanes &= lanes - 1) {
        const lane = ctz(lanes);
        for (let tileY = firstYs[lane]; tileY <= lastYs[lane]; tileY++) {
          for (let tileX = firstXs[lane]; tileX <= lastXs[lane]; tileX++) this.bin(tileX, tileY).add(first + lane);
        }
      }
    }
  }

  /** Clips the triangle if it has an outcode, and adds what is left as a fan. */
  private addLarge(triangle: i32, cullsBackFaces: bool): void {
    const a = this.projected[world.vertex(triangle, 0)];
    const b = this.projected[world.vertex(triangle, 1)];
    const c = this.projected[world.vertex(triangle, 2)];
    if ((intW(a) | intW(b) | intW(c)) === 0) {
      this.addProjected(triangle, a, b, c, cullsBackFaces);
    } else if ((intW(a) & intW(b) & intW(c) & (BEFORE_NEAR | PAST_FAR)) === 0) {
      const count = clipTriangle(this.view, this.projected, triangle, clipped);
      for (let i = 2; i < count; i++)
        this.addProjected(triangle, clipped[0], clipped[i - 1], clipped[i], cullsBackFaces);
    }
  }

  private addProjected(triangle: i32, a: v128, b: v128, c: v128, cullsBackFaces: bool): void {
    const area = doubleArea(a, b, c);
    if (area === 0 || (area > 0 && cullsBackFaces)) return;
    const grid = this.view.grid;
    const firstColumn = grid.firstColumn(intX(imin3(a, b, c)));
    const lastColumn = grid.lastColumn(intX(imax3(a, b, c)));
    const firstRow = grid.firstRow(intY(imin3(a, b, c)));
    const lastRow = grid.lastRow(intY(imax3(a, b, c)));
    if (firstColumn > lastColumn || firstRow > lastRow) return;

    const large = this.large.push();
    large.a = a;
    large.b = area > 0 ? b : c;
    large.c = area > 0 ? c : b;
    large.firstColumn = firstColumn;
    large.lastColumn = lastColumn;
    large.firstRow = firstRow;
    large.lastRow = lastRow;
    large.triangle = triangle;
  }
}

/** Bins either the opaque triangles or the transparent ones. */
export function binTriangles(view: View, isTransparent: bool): Bins {
  const grid = view.grid;
  const bins = create<Bins>();
  bins.view = view;
  bins.projected = projectVertices(view);
  bins.tileColumnBits = TILE_ROW_BITS + grid.rowShift - grid.columnShift;
  bins.tilesAcross = ((grid.columns - 1) >> bins.tileColumnBits) + 1;
  bins.tiles = records<Bin>(bins.tilesAcross * (((grid.rows - 1) >> TILE_ROW_BITS) + 1));
  bins.large = create<List<LargeTriangle>>();
  for (let i = 0; i < world.parts.length; i++) {
    const material = materials[world.parts[i].material];
    if (!material.isLineOrPoint && material.isTransparent === isTransparent) bins.addPart(world.parts[i]);
  }
  bins.band = values<i32>(bins.large.length);
  bins.bandRow = -1;
  return bins;
}
