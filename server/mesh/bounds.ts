import { type Box, emptyBox } from "../scene/box.js";
import type { Matrix, Part } from "../scene/model.js";
import { cornersPer, elementCount } from "./counts.js";

/** The tight box of the finite triangles, lines and points. */
export function boundsOf(parts: Part[]): Box {
  const { min, max } = emptyBox();
  const corners = new Float64Array(9);
  for (const part of parts) {
    const length = 3 * cornersPer(part.mesh.kind);
    for (let element = elementCount(part.mesh) - 1; element >= 0; element--) {
      if (!placeCorners(part, element, length / 3, corners)) continue;
      for (let at = 0; at < length; at++) {
        if (corners[at] < min[at % 3]) min[at % 3] = corners[at];
        if (corners[at] > max[at % 3]) max[at % 3] = corners[at];
      }
    }
  }
  return { min, max };
}

/** Writes x, y and z of each corner of one triangle, line or point. Returns whether all are finite. */
export function placeCorners({ mesh, matrix }: Part, element: number, count: number, corners: Float64Array): boolean {
  const { positions, indices } = mesh;
  let sum = 0;
  for (let corner = 0; corner < count; corner++) {
    const at = 3 * (indices ? indices[count * element + corner] : count * element + corner);
    for (let axis = 0; axis < 3; axis++) {
      corners[3 * corner + axis] = transformed(matrix, axis, positions, at);
      sum += corners[3 * corner + axis];
    }
  }
  return Number.isFinite(sum);
}

function transformed(m: Matrix, axis: number, positions: Float32Array, at: number): number {
  return m[axis] * positions[at] + m[axis + 4] * positions[at + 1] + m[axis + 8] * positions[at + 2] + m[axis + 12];
}
