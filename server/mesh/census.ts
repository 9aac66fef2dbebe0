import type { Mesh } from "../scene/model.js";
import { IndexList } from "./index-list.js";

const CORNERS = { triangles: 3, lines: 2, points: 1 };

export function cornersPer(kind: Mesh["kind"]): number {
  return CORNERS[kind ?? "triangles"];
}

/** Its triangles, lines or points. Each counts as one toward the triangle limit. */
export function elementCount({ kind, indices, positions }: Mesh): number {
  return Math.floor((indices?.length ?? positions.length / 3) / cornersPer(kind));
}

export interface Census {
  /** Triangles, lines or points whose corners are all finite. */
  drawn: number;
  /** The rest. */
  dropped: number;
  /** Those that are drawn, each once. */
  vertices: Uint32Array;
}

export function takeCensus(mesh: Mesh): Census {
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

/** How many different positions `vertices` have, by a hash table with open addressing. */
export function countPositions(positions: Float32Array, vertices: Uint32Array): number {
  const bits = new Uint32Array(positions.buffer, positions.byteOffset, positions.length);
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(1.25 * vertices.length + 1))).fill(-1);
  const isSame = (a: number, b: number) =>
    positions[a] === positions[b] && positions[a + 1] === positions[b + 1] && positions[a + 2] === positions[b + 2];
  let count = 0;
  for (const vertex of vertices) {
    const at = 3 * vertex;
    let hash = 0;
    for (let axis = at; axis < at + 3; axis++) {
      // -0 is 0, with other bits.
      hash ^= positions[axis] === 0 ? 0 : bits[axis];
      hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
      hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    }
    let slot = (hash ^ (hash >>> 16)) & (slots.length - 1);
    while (slots[slot] >= 0 && !isSame(slots[slot], at)) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] < 0) count++;
    slots[slot] = at;
  }
  return count;
}
