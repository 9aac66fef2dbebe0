// The polygon table: a bucket sort of the polygons by their first scan line, after culling.
//
//   firstOnLine[line] ──► triangle ──► next[triangle] ──► ... ──► −1
//
// A polygon costs one integer here. Its edges are set up only when the scan reaches it (active-polygons.ts).

import { clipTriangle, MAX_CLIPPED_CORNERS } from "../geometry/clip";
import { doubleArea } from "../geometry/screen";
import { create } from "../math/arena";
import { Ints, unassigned, Vectors, values } from "../math/arrays";
import { intW, intX, intY } from "../math/lanes";
import { imax, imin, isplat } from "../math/simd";
import { materials } from "../scene/material";
import { renderOptions, Shading } from "../scene/options";
import { View } from "../scene/view";
import { Polygon, world } from "../scene/world";
import { LightingCache } from "../shade/lighting-cache";
import { isLinearPolygon } from "./attributes";
import { Barycentrics, createBarycentrics } from "./barycentrics";
import { ScanLines } from "./scan-lines";

const clipped = changetype<Vectors>(memory.data(16 * MAX_CLIPPED_CORNERS, 16));

@unmanaged
export class PolygonTable {
  view: View;
  lines: ScanLines;
  projected: Vectors;
  lightingCache: LightingCache;
  /** Linked lists of triangles. A polygon that is filled by its outline is listed as its largest triangle. */
  firstOnLine: Ints;
  next: Ints;
  /** Scratch space for finding which way a clipped triangle or a polygon faces. */
  barycentrics: Barycentrics;

  addTriangles(first: i32, end: i32, cullsBackFaces: bool): void {
    for (let triangle = first; triangle < end; triangle++) {
      if (world.isInPolygon(triangle)) {
        const polygon = world.polygon(triangle);
        if (triangle === polygon.firstTriangle) this.addWhole(polygon, cullsBackFaces);
        if (polygon.isFilledWhole) continue;
      }
      const a = this.projected[world.vertex(triangle, 0)];
      const b = this.projected[world.vertex(triangle, 1)];
      const c = this.projected[world.vertex(triangle, 2)];
      if ((intW(a) | intW(b) | intW(c)) !== 0) {
        this.addClipped(triangle, cullsBackFaces);
      } else if (isDrawn(f64(doubleArea(a, b, c)), cullsBackFaces)) {
        this.add(triangle, imin(imin(a, b), c), imax(imax(a, b), c));
      }
    }
  }

  private addClipped(triangle: i32, cullsBackFaces: bool): void {
    const count = clipTriangle(this.view, this.projected, triangle, clipped);
    if (count < 3 || !isDrawn(this.barycentrics.set(this.view, triangle), cullsBackFaces)) return;
    let low = clipped[0];
    let high = low;
    for (let i = 1; i < count; i++) {
      low = imin(low, clipped[i]);
      high = imax(high, clipped[i]);
    }
    this.add(triangle, low, high);
  }

  /** Adds a polygon to be filled by its outline, if that gives the same picture as its triangles would. */
  private addWhole(polygon: Polygon, cullsBackFaces: bool): void {
    polygon.isFilledWhole = false;
    // Fast Phong's series and texture coordinates are defined only for triangles.
    if (renderOptions.shading === Shading.FastPhong || !materials[world.materialOf(polygon.firstTriangle)].isPlain)
      return;
    let low = isplat(i32.MAX_VALUE);
    let high = isplat(i32.MIN_VALUE);
    for (let edge = polygon.firstEdge; edge < polygon.endEdge; edge++) {
      low = imin(low, this.projected[world.edges[edge].from]);
      high = imax(high, this.projected[world.edges[edge].from]);
    }
    if (intW(high) !== 0) return;
    const facing = this.barycentrics.set(this.view, polygon.largestTriangle);
    if (!isDrawn(facing, cullsBackFaces) || !isLinearPolygon(this.lightingCache, polygon, facing > 0)) return;
    polygon.isFilledWhole = true;
    this.add(polygon.largestTriangle, low, high);
  }

  @inline private add(triangle: i32, low: v128, high: v128): void {
    const grid = this.view.grid;
    const line = this.lines.lineFrom(intY(low));
    if (line === this.lines.lineFrom(intY(high)) || grid.firstColumn(intX(low)) > grid.lastColumn(intX(high))) return;
    this.next[triangle] = this.firstOnLine[line];
    this.firstOnLine[line] = triangle;
  }
}

/** `facing` is negative for a front face, and zero for one seen edge-on. @inline */
function isDrawn(facing: f64, cullsBackFaces: bool): bool {
  return facing < 0 || (facing > 0 && !cullsBackFaces);
}

export function createPolygonTable(
  view: View,
  lines: ScanLines,
  projected: Vectors,
  lightingCache: LightingCache,
): PolygonTable {
  const table = create<PolygonTable>();
  table.view = view;
  table.lines = lines;
  table.projected = projected;
  table.lightingCache = lightingCache;
  table.barycentrics = createBarycentrics();
  table.firstOnLine = unassigned(lines.count);
  table.next = values<i32>(world.triangleCount);
  for (let i = 0; i < world.parts.length; i++) {
    const part = world.parts[i];
    if (!materials[part.material].isLineOrPoint)
      table.addTriangles(part.firstTriangle, part.endTriangle, materials[part.material].cullsBackFaces);
  }
  return table;
}
