import type { Mesh } from "../../scene/model.js";
import { elementCount } from "../counts.js";
import { type Rows, rowStart } from "../surface/rows.js";

/** The polygons of a `Surface`, or the triangles of a `Mesh`. */
export interface Faces {
  positions: Float32Array;
  /** If undefined, the corners are the vertices in order. */
  corners?: Uint32Array;
  faces: Rows;
}

/** Faces whose normals' cosine is below this lie back to back. The slack is for quads that are not flat. */
export const FOLD_COSINE = -0.8;

export function trianglesOf(mesh: Mesh): Faces {
  return { positions: mesh.positions, corners: mesh.indices, faces: { count: elementCount(mesh), width: 3 } };
}

/** Indices that may be written to. */
export function copyIndices(mesh: Mesh): Uint32Array {
  const length = 3 * elementCount(mesh);
  return mesh.indices?.slice(0, length) ?? new Uint32Array(length).map((_, corner) => corner);
}

export function vertexAt(corners: Uint32Array | undefined, corner: number): number {
  return corners ? corners[corner] : corner;
}

/**
 * Writes a face's unit normal to `normals` at `index`, or zero if it has no area, and returns twice its area.
 * It sums the cross products of a fan, which holds for concave faces too.
 */
export function faceNormal(
  { positions, corners, faces }: Faces,
  face: number,
  normals: Float32Array,
  index = 0,
): number {
  const start = rowStart(faces, face);
  const origin = 3 * vertexAt(corners, start);
  let x = 0;
  let y = 0;
  let z = 0;
  for (let corner = start + 2, end = rowStart(faces, face + 1); corner < end; corner++) {
    const a = 3 * vertexAt(corners, corner - 1);
    const b = 3 * vertexAt(corners, corner);
    const ax = positions[a] - positions[origin];
    const ay = positions[a + 1] - positions[origin + 1];
    const az = positions[a + 2] - positions[origin + 2];
    const bx = positions[b] - positions[origin];
    const by = positions[b + 1] - positions[origin + 1];
    const bz = positions[b + 2] - positions[origin + 2];
    x += ay * bz - az * by;
    y += az * bx - ax * bz;
    z += ax * by - ay * bx;
  }
  const length = Math.sqrt(x * x + y * y + z * z);
  const hasArea = length > 0 && length < Infinity;
  normals[3 * index] = hasArea ? x / length : 0;
  normals[3 * index + 1] = hasArea ? y / length : 0;
  normals[3 * index + 2] = hasArea ? z / length : 0;
  return hasArea ? length : 0;
}

/** The dot product of vector `i` of `a` and vector `j` of `b`. */
export function dotAt(a: Float32Array, i: number, b: Float32Array, j: number): number {
  return a[3 * i] * b[3 * j] + a[3 * i + 1] * b[3 * j + 1] + a[3 * i + 2] * b[3 * j + 2];
}
