/** Hands faces to the kernels that sample them. */

import type { Workspace } from "../../parsing/kernels.js";
import { rowStart } from "../surface/rows.js";
import { type Faces, vertexAt } from "./faces.js";

/** Returns the address of the record in `assembly/reading/faces.ts`. `positions` is where the mesh's own were put. */
export function copyFaces(space: Workspace, mesh: Faces, positions: number): number {
  const { corners, faces } = mesh;
  const addresses = [corners, faces.starts].map((array) => (array ? space.copy(array) : 0));
  return space.record(positions, mesh.positions.length / 3, ...addresses, faces.width, faces.count);
}

/** The faces that the kernels would take as a sample of `size`. */
export function sampleOf({ kernels }: Workspace, size: number, count: number): Uint32Array {
  const sample = new Uint32Array(size);
  for (let each = 0; each < size; each++) sample[each] = kernels.sampleAt(each, size, count);
  return sample;
}

/**
 * A mesh of the `chosen` faces, with a vertex for each corner, which spares copying the whole of a large one.
 * `vectors` may be the mesh's normals, which then stand in for the positions.
 */
export function selectFaces(mesh: Faces, chosen: Uint32Array, vectors = mesh.positions): Faces {
  const { corners, faces } = mesh;
  const starts = new Uint32Array(chosen.length + 1);
  for (let at = 0; at < chosen.length; at++) {
    starts[at + 1] = starts[at] + rowStart(faces, chosen[at] + 1) - rowStart(faces, chosen[at]);
  }
  const positions = new Float32Array(3 * starts[chosen.length]);
  for (let at = 0, to = 0; at < chosen.length; at++) {
    for (let corner = rowStart(faces, chosen[at]); to < 3 * starts[at + 1]; corner++, to += 3) {
      const from = 3 * vertexAt(corners, corner);
      positions[to] = vectors[from];
      positions[to + 1] = vectors[from + 1];
      positions[to + 2] = vectors[from + 2];
    }
  }
  return { positions, faces: { count: chosen.length, width: 0, starts } };
}
