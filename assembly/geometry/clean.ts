// Removes what cannot be drawn, so that it neither reaches an engine nor moves the framing.
import { mark, release } from "../math/arena";
import { Triples, values, zeros } from "../math/arrays";
import { sub } from "../math/simd";
import { cross, isFiniteVector, isNonZero } from "../math/vector";
import { faceNormal } from "./face";
import { Mesh } from "./mesh";

/** @inline */
function hasArea(positions: Triples, a: i32, b: i32, c: i32): bool {
  // The fourth lanes belong to other vertices, and their products are ignored.
  const quick = cross(sub(positions[b], positions[a]), sub(positions[c], positions[a]));
  return (isFiniteVector(quick) && isNonZero(quick)) || isNonZero(faceNormal(positions, a, b, c));
}

export function dropEmptyTriangles(mesh: Mesh): void {
  const positions = mesh.positions;
  const indices = mesh.indices;
  let kept = 0;
  for (let triangle = 0, end = mesh.triangleCount; triangle < end; triangle++) {
    const corners = indices.from(3 * triangle);
    const a = corners[0];
    const b = corners[1];
    const c = corners[2];
    if (
      mesh.isLinesOrPoints ? isFiniteVector(positions[a]) && isFiniteVector(positions[b]) : hasArea(positions, a, b, c)
    ) {
      if (kept !== triangle) memory.copy(indices.addressOf(3 * kept), corners.address, 12);
      if (mesh.polygonOf.exists) mesh.polygonOf[kept] = mesh.polygonOf[triangle];
      kept++;
    } else if (!(isFiniteVector(positions[a]) && isFiniteVector(positions[b]) && isFiniteVector(positions[c]))) {
      mesh.nonFiniteCount++;
    }
  }
  mesh.triangleCount = kept;
}

/** For a mesh that came with normals. Making normals leaves out unused vertices by itself. */
export function dropUnusedVertices(mesh: Mesh): void {
  const indices = mesh.indices;
  const cornerCount = 3 * mesh.triangleCount;
  const sources = values<i32>(mesh.vertexCount);
  const scratch = mark();
  const remap = zeros<i32>(mesh.vertexCount);
  for (let corner = 0; corner < cornerCount; corner++) remap[indices[corner]] = 1;

  let kept = 0;
  for (let vertex = 0, end = mesh.vertexCount; vertex < end; vertex++) {
    if (remap[vertex] === 0) continue;
    if (kept !== vertex) mesh.normals[kept] = mesh.normals[vertex];
    sources[kept] = vertex;
    remap[vertex] = kept++;
  }
  if (kept < mesh.vertexCount) {
    for (let corner = 0; corner < cornerCount; corner++) indices[corner] = remap[indices[corner]];
    mesh.sources = sources;
    mesh.vertexCount = kept;
  }
  release(scratch);
}
