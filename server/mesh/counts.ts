import type { Mesh } from "../scene/model.js";
import { IndexList } from "./index-list.js";
import { Welder } from "./weld.js";

const CORNERS = { triangles: 3, lines: 2, points: 1, splats: 1 };

export function cornersPer(kind: Mesh["kind"]): number {
  return CORNERS[kind ?? "triangles"];
}

/** The number of triangles, lines, points or splats. Each counts as one toward the triangle limit. */
export function elementCount({ kind, indices, positions }: Mesh): number {
  return Math.floor((indices?.length ?? positions.length / 3) / cornersPer(kind));
}

export interface MeshCounts {
  /** Triangles, lines or points whose corners are all finite. */
  drawn: number;
  /** The rest. */
  dropped: number;
  /** The vertices of the drawn elements, each listed once. */
  vertices: Uint32Array;
}

export function countDrawn(mesh: Mesh): MeshCounts {
  const { positions, indices } = mesh;
  const corners = cornersPer(mesh.kind);
  const vertexCount = Math.floor(positions.length / 3);
  const total = elementCount(mesh);
  const vertexAt = (corner: number) => (indices ? indices[corner] : corner);
  const isListed = new Uint8Array(vertexCount);
  const vertices = new IndexList(Math.min(vertexCount, total * corners));
  let drawn = 0;
  for (let first = 0; first < total * corners; first += corners) {
    let sum = 0;
    for (let corner = first; corner < first + corners; corner++) {
      const at = 3 * vertexAt(corner);
      sum += positions[at] + positions[at + 1] + positions[at + 2];
    }
    if (!Number.isFinite(sum)) continue;
    drawn++;
    for (let corner = first; corner < first + corners; corner++) {
      const vertex = vertexAt(corner);
      if (!isListed[vertex]) vertices.push(vertex);
      isListed[vertex] = 1;
    }
  }
  return { drawn, dropped: total - drawn, vertices: vertices.view() };
}

/** How many different positions `vertices` have. Each must be listed once. */
export function countPositions(positions: Float32Array, vertices: Uint32Array): number {
  const welder = new Welder(positions, vertices.length);
  let count = 0;
  for (const vertex of vertices) if (welder.weld(vertex) === vertex) count++;
  return count;
}
