import { mark, release } from "../math/arena";
import { max, min, splat } from "../math/simd";
import { dropEmptyTriangles, dropUnusedVertices } from "./clean";
import { Mesh } from "./mesh";
import { makeNormals } from "./normals";
import { indexPolygons, recountPolygons, remapOutlines } from "./outlines";
import { weld } from "./weld";

/** Leaves a mesh with only triangles that can be drawn, only vertices that they use, normals and bounds. */
export function prepareMesh(mesh: Mesh, creaseAngle: f64): void {
  const uploadedCount = mesh.vertexCount;
  if (mesh.polygonCount > 0) indexPolygons(mesh);
  dropEmptyTriangles(mesh);
  if (mesh.polygonCount > 0) recountPolygons(mesh);
  if (mesh.normals.exists) dropUnusedVertices(mesh);
  else makeNormals(mesh, creaseAngle);
  if (mesh.edges.exists) {
    const scratch = mark();
    remapOutlines(mesh, weld(mesh.positions, uploadedCount, mesh.triangleCount));
    release(scratch);
  }
  computeBounds(mesh);
}

function computeBounds(mesh: Mesh): void {
  let low = splat(Infinity);
  let high = splat(-Infinity);
  for (let vertex = 0, end = mesh.vertexCount; vertex < end; vertex++) {
    const position = mesh.positions[mesh.source(vertex)];
    low = min(low, position);
    high = max(high, position);
  }
  mesh.low = low;
  mesh.high = high;
}
