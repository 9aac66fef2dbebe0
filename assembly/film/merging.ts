// Fragment merging (Fatahalian et al., "Reducing Shading on GPUs using Quad-Fragment Merging", 2010).
//
// In a fine mesh most cells hold several triangles of one smooth surface, which would all be shaded to nearly the same
// light. Triangles that share a vertex have one material and continuous attributes, so one of them can stand for the
// rest, as long as each is smooth: its normal and its colour change little from pixel to pixel.

import { projectVertices } from "../geometry/project";
import { create } from "../math/arena";
import { Bytes, Vectors, zeros } from "../math/arrays";
import { intW, intX, intY, intZ, splatX, splatY, splatZ, xOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { and, bitmask, differenceOfProducts, ieq, isub, or, select, sub, toFloat } from "../math/simd";
import { dot, isNonZero } from "../math/vector";
import { materials } from "../scene/material";
import { Slot } from "../scene/pbr";
import { View } from "../scene/view";
import { world } from "../scene/world";

/** The most that a smooth triangle's normal, and its colour, change across a cell. */
const MAX_NORMAL_CHANGE: f32 = 0.3;
const MAX_COLOR_CHANGE: f32 = 0.05;
/** Glass has no specular anti-aliasing, so its highlights are sharper. */
const MAX_GLASS_NORMAL_CHANGE: f32 = 0.1;

const UNKNOWN = 0;
const SMOOTH = 1;
const UNEVEN = 2;

@unmanaged
export class Merger {
  projected: Vectors;
  /** For each triangle, found when it is first needed. */
  smoothness: Bytes;
  /** In sub-pixels. */
  cellSide: f32;

  /** A cell's triangles, with the first sample's in place of those that it can stand for. */
  @inline merge(triangles: v128): v128 {
    if (bitmask(triangles) !== 0 || !this.isSmooth(intX(triangles))) return triangles;
    const a = world.corners(intX(triangles)).load4(0);
    const b = world.corners(intY(triangles)).load4(0);
    const c = world.corners(intZ(triangles)).load4(0);
    const d = world.corners(intW(triangles)).load4(0);
    const touches = or(or(isCorner(xsOf(a, b, c, d), a), isCorner(ysOf(a, b, c, d), a)), isCorner(zsOf(a, b, c, d), a));
    const areSmooth = i32x4(
      0,
      -i32(this.isSmooth(intY(triangles))),
      -i32(this.isSmooth(intZ(triangles))),
      -i32(this.isSmooth(intW(triangles))),
    );
    return select(and(touches, areSmooth), splatX(triangles), triangles);
  }

  @inline private isSmooth(triangle: i32): bool {
    if (this.smoothness[triangle] === UNKNOWN) this.smoothness[triangle] = u8(this.measure(triangle) ? SMOOTH : UNEVEN);
    return this.smoothness[triangle] === SMOOTH;
  }

  /** Whether a triangle is smooth. A line or a point has no area, and so is not. */
  private measure(triangle: i32): bool {
    const material = materials[world.materialOf(triangle)];
    if (material.isLineOrPoint) return false;
    // A picture on the surface may have sharp lines anywhere.
    if (material.has(Slot.Color) || material.has(Slot.Emissive)) return false;
    const a = world.vertex(triangle, 0);
    const b = world.vertex(triangle, 1);
    const c = world.vertex(triangle, 2);
    const projected = this.projected;
    // A vertex with an outcode has no position.
    if (intW(or(or(projected[a], projected[b]), projected[c])) !== 0) return false;
    const e1 = toFloat(isub(projected[b], projected[a]));
    const e2 = toFloat(isub(projected[c], projected[a]));
    const area = xOf(differenceOfProducts(e1, splatY(e2), splatY(e1), e2)) / this.cellSide;
    const normals = world.normals;
    if (!isNonZero(normals[a])) return false;
    const maxChange = material.transmission > 0 ? MAX_GLASS_NORMAL_CHANGE : MAX_NORMAL_CHANGE;
    if (!changesSlowly(normals[a], normals[b], normals[c], e1, e2, maxChange * area)) return false;
    const colors = world.colors;
    return !colors.exists || changesSlowly(colors[a], colors[b], colors[c], e1, e2, MAX_COLOR_CHANGE * area);
  }
}

/** A mask of the vertices that are one of three corners. @inline */
function isCorner(vertices: v128, corners: v128): v128 {
  return or(or(ieq(vertices, splatX(corners)), ieq(vertices, splatY(corners))), ieq(vertices, splatZ(corners)));
}

/** Whether an attribute's gradient on the screen, times the area between edges e1 and e2, is under a limit. @inline */
function changesSlowly(a: v128, b: v128, c: v128, e1: v128, e2: v128, limit: f32): bool {
  const perX = differenceOfProducts(sub(b, a), splatY(e2), sub(c, a), splatY(e1));
  const perY = differenceOfProducts(sub(c, a), splatX(e1), sub(b, a), splatX(e2));
  return dot(perX, perX) + dot(perY, perY) < limit * limit;
}

export function createMerger(view: View): Merger {
  const merger = create<Merger>();
  merger.projected = projectVertices(view);
  merger.smoothness = zeros<u8>(world.triangleCount);
  merger.cellSide = f32(1 << view.grid.rowShift);
  return merger;
}
