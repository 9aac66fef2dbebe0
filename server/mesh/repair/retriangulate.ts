/**
 * A polygon is never quite flat, so twins that are cut along different diagonals pass through each other. Rays from
 * one would hit the other, and it would lie in its own shadow. So the back takes the triangles of the front.
 */

import type { Mesh } from "../../scene/model.js";
import { areEqualVertices } from "../vertices.js";
import { type HalfEdges, NO_EDGE } from "./edges.js";
import { BACK, visitPatch } from "./twins.js";

/** A mesh with indices that may be written to, and the number that its first triangle has among the half-edges. */
type Member = Mesh & { indices: Uint32Array; first: number };

export function matchTriangulations(meshes: Member[], edges: HalfEdges, sides: Uint8Array): void {
  const { folds } = edges;
  const isVisited = new Uint8Array(sides.length);
  for (const mesh of meshes) {
    for (let face = mesh.first; face < mesh.first + mesh.indices.length / 3; face++) {
      if (sides[face] !== BACK || isVisited[face]) continue;
      const own = [folds[3 * face], folds[3 * face + 1], folds[3 * face + 2]];
      const fold = own.find((edge) => edge !== NO_EDGE);
      if (fold === undefined || !own.includes(NO_EDGE) || isVisited[edges.faceOf(fold)]) continue;
      const back = visitPatch(edges, face, isVisited, 1);
      const front = visitPatch(edges, edges.faceOf(fold), isVisited, 1);
      const triangles = back.map((each) => each - mesh.first);
      if (back.length === front.length && isOnePolygon(mesh, triangles)) copyReversed(mesh, triangles, front, edges);
    }
  }
}

/** Whether these triangles may be exchanged for others that cover the same. */
function isOnePolygon({ indices, polygons }: Member, triangles: number[]): boolean {
  if (triangles.some((triangle) => triangle < 0 || 3 * triangle >= indices.length)) return false;
  if (!polygons) return true;
  const starts = polygons.triangleStarts;
  let [low, high] = [0, starts.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (starts[middle] <= triangles[0]) low = middle;
    else high = middle;
  }
  return triangles.every((triangle) => triangle >= starts[low] && triangle < starts[high]);
}

function copyReversed(mesh: Member, triangles: number[], front: number[], { welded }: HalfEdges): void {
  const vertices = new Map<number, number>();
  for (const triangle of triangles) {
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      const position = welded[3 * mesh.first + corner];
      const vertex = mesh.indices[corner];
      if (!areEqualVertices(mesh, vertex, vertices.get(position) ?? vertex)) return;
      vertices.set(position, vertex);
    }
  }
  const reversed: number[] = [];
  for (const face of front) {
    for (let corner = 3 * face + 2; corner >= 3 * face; corner--) {
      const vertex = vertices.get(welded[corner]);
      if (vertex === undefined) return;
      reversed.push(vertex);
    }
  }
  for (let at = 0; at < reversed.length; at++)
    mesh.indices[3 * triangles[Math.floor(at / 3)] + (at % 3)] = reversed[at];
}
