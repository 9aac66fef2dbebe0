/** Joins meshes into an operand, and makes meshes again of what a boolean leaves of them. */

import { transformPoint } from "../../scene/matrix.js";
import type { Matrix, Mesh, Vec3 } from "../../scene/model.js";
import { cross, dot, length, normalize, subtract } from "../../scene/vector.js";
import { elementCount } from "../counts.js";
import type { Fragments, Shell } from "./index.js";

const ATTRIBUTES = [
  ["normals", 3],
  ["colors", 4],
  ["uvs", 2],
] as const;

const vertexAt = ({ indices }: Mesh, corner: number): number => (indices ? indices[corner] : corner);

export function cornersOf(mesh: Mesh, triangle: number): Vec3[] {
  return [0, 1, 2].map((corner) => {
    const at = 3 * vertexAt(mesh, 3 * triangle + corner);
    return [mesh.positions[at], mesh.positions[at + 1], mesh.positions[at + 2]];
  });
}

/** As long as twice the triangle's area. */
export const normalOf = ([a, b, c]: Vec3[]): Vec3 => cross(subtract(b, a), subtract(c, a));

/** The meshes' triangles, in order. */
export function joinMeshes(meshes: Mesh[]): Shell {
  const positions = new Float32Array(meshes.reduce((sum, mesh) => sum + mesh.positions.length, 0));
  const indices = new Uint32Array(3 * meshes.reduce((sum, mesh) => sum + elementCount(mesh), 0));
  let [first, at] = [0, 0];
  for (const mesh of meshes) {
    const corners = 3 * elementCount(mesh);
    for (let corner = 0; corner < corners; corner++) indices[at++] = first + vertexAt(mesh, corner);
    positions.set(mesh.positions, 3 * first);
    first += mesh.positions.length / 3;
  }
  return { positions, indices };
}

/** The fragments of each run of faces. Runs are given by their first faces, in rising order from 0. */
export function sortFragments({ faces }: Fragments, firstFaces: number[]): number[][] {
  const runs = firstFaces.map((): number[] => []);
  for (let fragment = 0; fragment < faces.length; fragment++) {
    let [low, high] = [0, firstFaces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (firstFaces[middle] <= faces[fragment]) low = middle;
      else high = middle - 1;
    }
    runs[low].push(fragment);
  }
  // The later of two flush triangles wins, so their order is kept.
  return runs.map((run) => run.sort((a, b) => faces[a] - faces[b]));
}

export interface Source {
  mesh: Mesh;
  /** Into the fragments' space. */
  matrix: Matrix;
  firstFace: number;
}

/** Some fragments as a mesh, with the attributes of the mesh that they are pieces of. */
export function meshOf(fragments: Fragments, chosen: number[], source?: Source): Mesh {
  const corners = new Uint32Array(3 * chosen.length);
  for (let at = 0; at < corners.length; at++) corners[at] = fragments.indices[3 * chosen[(at / 3) | 0] + (at % 3)];
  const hasAttributes = source && ATTRIBUTES.some(([name]) => source.mesh[name]);
  // Attributes differ from face to face, so each corner then has a vertex of its own.
  const vertices = hasAttributes ? corners : Uint32Array.from(new Set(corners));
  const numbers = new Map<number, number>();
  const positions = new Float32Array(3 * vertices.length);
  for (let at = 0; at < vertices.length; at++) {
    for (let axis = 0; axis < 3; axis++) positions[3 * at + axis] = fragments.positions[3 * vertices[at] + axis];
    if (!hasAttributes) numbers.set(vertices[at], at);
  }
  const mesh: Mesh = { positions, indices: corners.map((vertex, at) => numbers.get(vertex) ?? at) };
  const faces = chosen.map((fragment) => fragments.faces[fragment]);
  if (hasAttributes) interpolate(mesh, faces, source);
  if (source?.mesh.hasDefaultNormals) mesh.hasDefaultNormals = true;
  return mesh;
}

function interpolate(mesh: Mesh, faces: number[], { mesh: from, matrix, firstFace }: Source): void {
  const attributes = ATTRIBUTES.flatMap(([name, width]) => {
    const values = from[name];
    if (!values) return [];
    const to = new Float32Array(3 * width * faces.length);
    mesh[name] = to;
    return [{ values, to, width }];
  });
  // Normals go by the matrix of cofactors.
  const [x, y, z] = [0, 4, 8].map((at): Vec3 => [matrix[at], matrix[at + 1], matrix[at + 2]]);
  const cofactors = [...cross(y, z), 0, ...cross(z, x), 0, ...cross(x, y), 0, 0, 0, 0, 1];
  for (const [triangle, face] of faces.entries()) {
    const whole = cornersOf(from, face - firstFace).map((corner) => transformPoint(matrix, corner));
    const [a, b, c] = [0, 1, 2].map((corner) => vertexAt(from, 3 * (face - firstFace) + corner));
    const corners = cornersOf(mesh, triangle);
    for (const [corner, point] of corners.entries()) {
      const vertex = 3 * triangle + corner;
      const [u, v, w] = barycentric(point, whole);
      for (const { values, to, width } of attributes) {
        for (let lane = 0; lane < width; lane++) {
          to[width * vertex + lane] =
            u * values[width * a + lane] + v * values[width * b + lane] + w * values[width * c + lane];
        }
      }
      const normal = mesh.normals?.subarray(3 * vertex, 3 * vertex + 3);
      if (!normal) continue;
      const turned = transformPoint(cofactors, [normal[0], normal[1], normal[2]]);
      // A face of a subtracted or mirrored solid is turned over.
      const sign = dot(turned, normalOf(corners)) < 0 ? -1 : 1;
      normal.set(normalize(turned).map((value) => sign * value || 0));
    }
  }
}

/** Kept within the triangle, since a point is only as exact as its rounding. */
function barycentric(point: Vec3, [a, b, c]: Vec3[]): number[] {
  const areas = [normalOf([point, b, c]), normalOf([a, point, c]), normalOf([a, b, point])].map(length);
  const total = areas[0] + areas[1] + areas[2];
  return total > 0 ? areas.map((area) => area / total) : [1, 0, 0];
}
