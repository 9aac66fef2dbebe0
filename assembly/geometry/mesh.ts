import { create } from "../math/arena";
import { Ints, Triples, triples, Vectors, values } from "../math/arrays";

/** A mesh in its own space. The server fills its arrays; `prepareMesh` then rewrites it for drawing. */
@unmanaged
export class Mesh {
  low: v128;
  high: v128;
  vertexCount: i32;
  triangleCount: i32;
  indices: Ints;
  /** For each vertex, the uploaded vertex whose position and colour it has; absent while they are the same. */
  sources: Ints;
  positions: Triples;
  colors: Vectors;
  /** For each vertex, not each source. */
  normals: Triples;
  /** Triangles dropped because a corner was NaN or infinite. */
  nonFiniteCount: i32;

  @inline source(vertex: i32): i32 {
    return this.sources.exists ? this.sources[vertex] : vertex;
  }

  /** Whether uploaded vertices at one position can differ in anything but their normal. */
  @inline get hasAttributes(): bool {
    return this.colors.exists;
  }
}

export function createMesh(vertexCount: i32, triangleCount: i32): Mesh {
  const mesh = create<Mesh>();
  mesh.vertexCount = vertexCount;
  mesh.triangleCount = triangleCount;
  mesh.positions = triples(vertexCount);
  mesh.indices = values<i32>(3 * triangleCount);
  return mesh;
}

// Each of these gives the address for the server to copy an array to.

export function meshPositions(mesh: Mesh): usize {
  return mesh.positions.address;
}

export function meshIndices(mesh: Mesh): usize {
  return mesh.indices.address;
}

export function meshNormals(mesh: Mesh): usize {
  mesh.normals = triples(mesh.vertexCount);
  return mesh.normals.address;
}

export function meshColors(mesh: Mesh): usize {
  mesh.colors = values<v128>(mesh.vertexCount);
  return mesh.colors.address;
}

/** For a mesh with no indices of its own. */
export function indexInOrder(mesh: Mesh): void {
  const indices = mesh.indices;
  for (let corner = 0, end = 3 * mesh.triangleCount; corner < end; corner++) indices[corner] = corner;
}

export function meshVertexCount(mesh: Mesh): i32 {
  return mesh.vertexCount;
}

export function meshTriangleCount(mesh: Mesh): i32 {
  return mesh.triangleCount;
}

export function meshNonFiniteCount(mesh: Mesh): i32 {
  return mesh.nonFiniteCount;
}

export function meshLow(mesh: Mesh, axis: i32): f32 {
  return load<f32>(changetype<usize>(mesh) + (usize(axis) << 2), offsetof<Mesh>("low"));
}

export function meshHigh(mesh: Mesh, axis: i32): f32 {
  return load<f32>(changetype<usize>(mesh) + (usize(axis) << 2), offsetof<Mesh>("high"));
}
