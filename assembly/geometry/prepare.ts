import { greater, lesser, splat } from "../math/simd";
import { dropEmptyTriangles, dropUnusedVertices } from "./clean";
import { Mesh } from "./mesh";
import { makeNormals } from "./normals";

/** Leaves a mesh with only triangles that can be drawn, only vertices that they use, normals and bounds. */
export function prepareMesh(mesh: Mesh, creaseAngle: f64): void {
  dropEmptyTriangles(mesh);
  if (mesh.normals.exists) dropUnusedVertices(mesh);
  else makeNormals(mesh, creaseAngle);
  measure(mesh);
}

function measure(mesh: Mesh): void {
  let low = splat(Infinity);
  let high = splat(-Infinity);
  for (let vertex = 0, end = mesh.vertexCount; vertex < end; vertex++) {
    const position = mesh.positions[mesh.source(vertex)];
    low = lesser(low, position);
    high = greater(high, position);
  }
  mesh.low = low;
  mesh.high = high;
}
