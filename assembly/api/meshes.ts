// How a mesh gets in: open it, copy each array to the address given for it, close it, and later add instances.

import { dropPointsOutside } from "../geometry/clean";
import { appendInstance } from "../geometry/instance";
import { Mesh } from "../geometry/mesh";
import { prepareMesh } from "../geometry/prepare";
import { create } from "../math/arena";
import { lanesOf, triples, values } from "../math/arrays";

let mesh = changetype<Mesh>(0);

/** Gives the handle for `addMeshInstance`. Until the next call, the other functions are about this mesh. */
export function openMesh(vertexCount: i32, triangleCount: i32): usize {
  mesh = create<Mesh>();
  mesh.vertexCount = vertexCount;
  mesh.triangleCount = triangleCount;
  mesh.positions = triples(vertexCount);
  mesh.indices = values<i32>(3 * triangleCount);
  return changetype<usize>(mesh);
}

export function meshPositions(): usize {
  return mesh.positions.address;
}

export function meshIndices(): usize {
  return mesh.indices.address;
}

/** For a mesh with no indices of its own. */
export function indexInOrder(cornersPer: i32): void {
  const indices = mesh.indices;
  for (let corner = 0, end = cornersPer * mesh.triangleCount; corner < end; corner++) indices[corner] = corner;
}

/** For lines or points, once their indices and normals are in: repeats the last index of each, to make three. */
export function padToTriangles(cornersPer: i32): void {
  const indices = mesh.indices;
  for (let corner = 3 * mesh.triangleCount - 1; corner >= 0; corner--)
    indices[corner] = indices[cornersPer * (corner / 3) + min(corner % 3, cornersPer - 1)];
  if (!mesh.normals.exists) memory.fill(meshNormals(), 0, 12 * usize(mesh.vertexCount));
  mesh.isLinesOrPoints = true;
}

/** For points, once they are padded: leaves out those that are outside a box, and gives their number. */
export function dropStrays(lowX: f32, lowY: f32, lowZ: f32, highX: f32, highY: f32, highZ: f32): i32 {
  return dropPointsOutside(mesh, f32x4(lowX, lowY, lowZ, 0), f32x4(highX, highY, highZ, 0));
}

export function meshUvs(isSecondSet: bool): usize {
  const uvs = values<u64>(mesh.vertexCount);
  if (isSecondSet) mesh.uvs2 = uvs;
  else mesh.uvs = uvs;
  return uvs.address;
}

export function meshNormals(): usize {
  mesh.normals = triples(mesh.vertexCount);
  return mesh.normals.address;
}

export function meshTangents(): usize {
  mesh.tangents = values<v128>(mesh.vertexCount);
  return mesh.tangents.address;
}

export function meshColors(): usize {
  mesh.colors = values<v128>(mesh.vertexCount);
  return mesh.colors.address;
}

export function meshTriangleStarts(polygonCount: i32): usize {
  mesh.polygonCount = polygonCount;
  mesh.triangleStarts = values<i32>(polygonCount + 1);
  return mesh.triangleStarts.address;
}

export function meshEdgeStarts(): usize {
  mesh.edgeStarts = values<i32>(mesh.polygonCount + 1);
  return mesh.edgeStarts.address;
}

export function meshEdges(count: i32): usize {
  mesh.edges = values<i32>(2 * count);
  return mesh.edges.address;
}

export function meshSharpEdges(count: i32): usize {
  mesh.sharpEdgeCount = count;
  mesh.sharpEdges = values<i32>(2 * count);
  return mesh.sharpEdges.address;
}

export function closeMesh(creaseAngle: f64): void {
  assert(changetype<usize>(mesh) !== 0, "no mesh is open");
  prepareMesh(mesh, creaseAngle);
}

export function meshVertexCount(): i32 {
  return mesh.vertexCount;
}

export function meshTriangleCount(): i32 {
  return mesh.triangleCount;
}

export function meshNonFiniteCount(): i32 {
  return mesh.nonFiniteCount;
}

export function meshLow(axis: i32): f32 {
  return lanesOf<Mesh, f32>(mesh, offsetof<Mesh>("low"))[axis];
}

export function meshHigh(axis: i32): f32 {
  return lanesOf<Mesh, f32>(mesh, offsetof<Mesh>("high"))[axis];
}

/** Adds an instance of a closed mesh to the world, transformed by `instanceMatrix`. */
export function addMeshInstance(handle: usize, material: i32): void {
  appendInstance(changetype<Mesh>(handle), material);
}
