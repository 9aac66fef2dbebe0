/** A model as a solid: where vertical rays pass through it. */

import { placeCorners } from "../../mesh/bounds.js";
import { elementCount } from "../../mesh/counts.js";
import type { Box } from "../../scene/box.js";
import type { Part } from "../../scene/model.js";

export interface Ray {
  x: number;
  z: number;
}

/** From a lower y to a higher one. */
export type Span = [number, number];

interface Hit {
  y: number;
  /** 1 or −1, by which way the triangle faces. */
  sign: number;
}

/** How many ray-triangle tests are left. No more rays are cast once it runs out. */
export interface TestBudget {
  tests: number;
}

/** For each ray, the spans inside the model, by the nonzero rule. Undefined for a ray that meets an open surface. */
export function castRays(parts: Part[], box: Box, rays: Ray[], budget: TestBudget): (Span[] | undefined)[] {
  const side = Math.ceil(Math.sqrt(rays.length));
  const cellOn = (axis: number) => {
    const [start, scale] = [box.min[axis], side / (box.max[axis] - box.min[axis])];
    return (value: number) => Math.max(0, Math.min(side - 1, Math.floor((value - start) * scale) || 0));
  };
  const [column, row] = [cellOn(0), cellOn(2)];
  const cells = Array.from({ length: side * side }, (): number[] => []);
  for (const [index, { x, z }] of rays.entries()) cells[row(z) * side + column(x)].push(index);

  const hits = rays.map((): Hit[] => []);
  const corners = new Float64Array(9);
  for (const part of parts.filter(({ mesh }) => !mesh.kind)) {
    for (let triangle = elementCount(part.mesh) - 1; triangle >= 0 && budget.tests > 0; triangle--) {
      if (!placeCorners(part, triangle, 3, corners)) continue;
      const left = column(Math.min(corners[0], corners[3], corners[6]));
      const right = column(Math.max(corners[0], corners[3], corners[6]));
      const last = row(Math.max(corners[2], corners[5], corners[8]));
      for (let at = row(Math.min(corners[2], corners[5], corners[8])); at <= last; at++) {
        for (let cell = at * side + left; cell <= at * side + right; cell++) {
          budget.tests -= 1 + cells[cell].length;
          for (const index of cells[cell]) intersect(rays[index], corners, hits[index], budget);
        }
      }
    }
  }
  return hits.map(toSpans);
}

/** A hit is kept and sorted, which costs about as much as this many tests. */
const TESTS_PER_HIT = 100;

function intersect({ x, z }: Ray, corners: Float64Array, hits: Hit[], budget: TestBudget): void {
  const a = (corners[3] - x) * (corners[8] - z) - (corners[6] - x) * (corners[5] - z);
  const b = (corners[6] - x) * (corners[2] - z) - (corners[0] - x) * (corners[8] - z);
  const c = (corners[0] - x) * (corners[5] - z) - (corners[3] - x) * (corners[2] - z);
  if (!((a > 0 && b > 0 && c > 0) || (a < 0 && b < 0 && c < 0))) return;
  hits.push({ y: (a * corners[1] + b * corners[4] + c * corners[7]) / (a + b + c), sign: Math.sign(a) });
  budget.tests -= TESTS_PER_HIT;
}

function toSpans(hits: Hit[]): Span[] | undefined {
  const spans: Span[] = [];
  let winding = 0;
  let start = 0;
  for (const { y, sign } of hits.sort((a, b) => a.y - b.y)) {
    if (winding === 0) start = y;
    winding += sign;
    if (winding === 0) spans.push([start, y]);
  }
  return winding === 0 ? spans : undefined;
}
