/** Linear blend skinning. */

import { determinant, IDENTITY, multiply } from "../scene/matrix.js";
import { claimMemory } from "../scene/memory.js";
import type { Matrix, Mesh } from "../scene/model.js";
import { narrowPositions } from "./narrow.js";
import type { Channel, Surface } from "./surface/surface.js";

/** Writes the matrix that poses a vertex. */
export type Blend = (matrix: Float64Array, vertex: number) => void;

/** Sums any number of influences on each vertex, in any order. Weights are scaled to add up to 1. */
export class Influences {
  /** Sixteen for each vertex. The last is the total weight, since an affine matrix has 1 there. */
  private readonly sums: Float64Array;

  /** `unweighted` poses the vertices that nothing influences. */
  constructor(
    private readonly vertexCount: number,
    private readonly unweighted: Matrix = IDENTITY,
  ) {
    claimMemory(16 * Float64Array.BYTES_PER_ELEMENT * vertexCount);
    this.sums = new Float64Array(16 * vertexCount);
  }

  /** `joint` takes the mesh at rest to the posed mesh. A vertex out of range, or a weight not above 0, does nothing. */
  add(vertex: number, joint: Matrix, weight: number): void {
    if (!(vertex >= 0 && vertex < this.vertexCount && weight > 0)) return;
    for (let cell = 0; cell < 15; cell++) this.sums[16 * vertex + cell] += weight * joint[cell];
    this.sums[16 * vertex + 15] += weight;
  }

  readonly blend: Blend = (matrix, vertex) => {
    const total = this.sums[16 * vertex + 15];
    for (let cell = 0; cell < 15; cell++) {
      matrix[cell] = total > 0 ? this.sums[16 * vertex + cell] / total : this.unweighted[cell];
    }
  };
}

export function skinMesh(mesh: Mesh, blend: Blend, allocate: (length: number) => Float32Array): Mesh {
  const positions = allocate(mesh.positions.length);
  const [normals, tangents] = [mesh.normals, mesh.tangents].map((rest) => rest && allocate(rest.length));
  const matrix = new Float64Array(16);
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    blend(matrix, vertex);
    transform(matrix, mesh.positions, positions, 3 * vertex, 1);
    if (mesh.normals && normals) transformNormal(matrix, mesh.normals, 3 * vertex, normals, 3 * vertex);
    if (mesh.tangents && tangents) {
      transform(matrix, mesh.tangents, tangents, 4 * vertex, 0);
      tangents[4 * vertex + 3] = mesh.tangents[4 * vertex + 3];
    }
  }
  return { ...mesh, positions, normals, tangents };
}

/** The joints act on the file's coordinates, that is, after the surface's own matrix. */
export function skinSurface(surface: Surface, blend: Blend): Surface {
  claimMemory(3 * surface.positions.byteLength + (surface.normals ? 4 * surface.corners.byteLength : 0));
  const posed = new Float64Array(surface.positions.length);
  const matrix = new Float64Array(16);
  matrix[15] = 1;
  for (let vertex = 0; vertex < posed.length / 3; vertex++) {
    blend(matrix, vertex);
    if (surface.matrix !== IDENTITY) matrix.set(multiply([...matrix], surface.matrix));
    transform(matrix, surface.positions, posed, 3 * vertex, 1);
  }
  const normals = surface.normals && skinNormals(surface, surface.normals, blend);
  return { ...surface, ...narrowPositions(posed), normals };
}

/** Vertices that share a normal at rest need not when posed, so indexed normals become one for each corner. */
function skinNormals({ corners, positions }: Surface, { values, indices }: Channel, blend: Blend): Channel {
  const posed = new Float32Array(indices ? 3 * corners.length : positions.length);
  const matrix = new Float64Array(16);
  for (let at = 0; at < posed.length / 3; at++) {
    const from = 3 * (indices ? indices[at] : at);
    if (!(from < values.length)) continue;
    blend(matrix, indices ? corners[at] : at);
    transformNormal(matrix, values, from, posed, 3 * at);
  }
  return { values: posed, indices: indices && corners.map((_, at) => at) };
}

function transform(m: Float64Array, from: Float32Array, to: Float32Array | Float64Array, at: number, w: number): void {
  for (let row = 0; row < 3; row++) {
    to[at + row] = m[row] * from[at] + m[row + 4] * from[at + 1] + m[row + 8] * from[at + 2] + m[row + 12] * w;
  }
}

/** By the inverse transpose, up to a positive factor: the cofactors. */
function transformNormal(m: Float64Array, from: Float32Array, source: number, to: Float32Array, at: number): void {
  const sign = determinant(m) < 0 ? -1 : 1;
  for (let row = 0; row < 3; row++) {
    const a = (row + 1) % 3;
    const b = (row + 2) % 3;
    const x = m[4 + a] * m[8 + b] - m[4 + b] * m[8 + a];
    const y = m[8 + a] * m[b] - m[8 + b] * m[a];
    const z = m[a] * m[4 + b] - m[b] * m[4 + a];
    to[at + row] = sign * (x * from[source] + y * from[source + 1] + z * from[source + 2]);
  }
}
