import { type Box, emptyBox } from "../scene/box.js";
import type { Part } from "../scene/model.js";
import { cornersPer, elementCount } from "./counts.js";
import { expandBySubject, subjectOf } from "./splat-subject.js";
import { isSplats } from "./splats.js";

/** The tight box of the finite triangles, lines and points, and of the subject of any splats. */
export function boundsOf(parts: Part[]): Box {
  const { min, max } = emptyBox();
  const corners = new Float64Array(9);
  for (const part of parts) {
    if (isSplats(part.mesh)) {
      expandBySubject({ min, max }, subjectOf(part.mesh), part.matrix);
      continue;
    }
    const count = cornersPer(part.mesh.kind);
    for (let element = elementCount(part.mesh) - 1; element >= 0; element--) {
      if (!placeCorners(part, element, count, corners)) continue;
      for (let at = 0; at < 3 * count; at += 3) {
        for (let axis = 0; axis < 3; axis++) {
          if (corners[at + axis] < min[axis]) min[axis] = corners[at + axis];
          if (corners[at + axis] > max[axis]) max[axis] = corners[at + axis];
        }
      }
    }
  }
  return { min, max };
}

/** Writes x, y and z of each corner of one triangle, line or point. Returns whether all are finite. */
export function placeCorners(
  { mesh, matrix: m }: Part,
  element: number,
  count: number,
  corners: Float64Array,
): boolean {
  const { positions, indices } = mesh;
  let sum = 0;
  for (let corner = 0; corner < count; corner++) {
    const at = 3 * (indices ? indices[count * element + corner] : count * element + corner);
    const x = positions[at];
    const y = positions[at + 1];
    const z = positions[at + 2];
    corners[3 * corner] = m[0] * x + m[4] * y + m[8] * z + m[12];
    corners[3 * corner + 1] = m[1] * x + m[5] * y + m[9] * z + m[13];
    corners[3 * corner + 2] = m[2] * x + m[6] * y + m[10] * z + m[14];
    sum += corners[3 * corner] + corners[3 * corner + 1] + corners[3 * corner + 2];
  }
  return Number.isFinite(sum);
}
