// Removes what cannot be drawn, so that it neither reaches an engine nor moves the framing.
import { mark, release } from "../math/arena";
import { Triples, values, zeros } from "../math/arrays";
import { bitmask, gt, lt, or, sub } from "../math/simd";
import { cross, isFiniteVector, isNonZero } from "../math/vector";
import { faceNormal } from "./face";
import { Mesh } from "./mesh";

/** @inline */
function hasArea(positions: Triples, a: i32, b: i32, c: i32): bool {
  // The fourth lanes belong to other vertices, and their products are ignored.
  const quick = cross(sub(positions[b], positions[a]), sub(positions[c], positions[a]));
  return (isFiniteVector(quick) && isNonZero(quick)) || isNonZero(faceNormal(positions, a, b, c));
}

/** A quick pass over the triangles before the first doubtful one, which in most meshes is all of them. */
function countLeadingWithArea(mesh: Mesh): i32 {
  const positions = mesh.positions;
  const end = mesh.triangleCount;
  for (let triangle = 0, corners = mesh.indices; triangle < end; triangle++, corners = corners.from(3)) {
    const a = positions[corners[0]];
    const area = cross(sub(positions[corners[1]], a), sub(positions[corners[2]], a));
    if (!isFiniteVector(area) || !isNonZero(area)) return triangle;
  }
  return end;
}

export function dropEmptyTriangles(mesh: Mesh): void {
  const positions = mesh.positions;
  const indices = mesh.indices;
  let kept = mesh.isLinesOrPoints ? 0 : countLeadingWithArea(mesh);
  for (let triangle = kept, end = mesh.triangleCount; triangle < end; triangle++) {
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

/** Gives how many it dropped. Those that are not finite stay, for `dropEmptyTriangles` to count. */
export function dropPointsOutside(mesh: Mesh, low: v128, high: v128): i32 {
  const indices = mesh.indices;
  const count = mesh.triangleCount;
  let kept = 0;
  for (let point = 0; point < count; point++) {
    const position = mesh.positions[indices[3 * point]];
    if ((bitmask(or(lt(position, low), gt(position, high))) & 0b111) !== 0 && isFiniteVector(position)) continue;
    if (kept !== point) memory.copy(indices.addressOf(3 * kept), indices.addressOf(3 * point), 12);
    kept++;
  }
  mesh.triangleCount = kept;
  return count - kept;
}

/** For a mesh that came with normals. Making normals leaves out unused vertices by itself. */
export function dropUnusedVertices(mesh: Mesh): void {
  const indices = mesh.indices;
  const cornerCount = 3 * mesh.triangleCount;
  const isUsed = zeros<u8>(mesh.vertexCount);
  for (let corners = indices, end = indices.addressOf(cornerCount); corners.address < end; corners = corners.from(3)) {
    isUsed[corners[0]] = 1;
    isUsed[corners[1]] = 1;
    isUsed[corners[2]] = 1;
  }
  let usedCount = 0;
  for (let vertex = 0, end = mesh.vertexCount; vertex < end; vertex++) usedCount += i32(isUsed[vertex]);
  if (usedCount === mesh.vertexCount) return;

  const sources = values<i32>(usedCount);
  const scratch = mark();
  const remap = values<i32>(mesh.vertexCount);
  for (let vertex = 0, kept = 0; kept < usedCount; vertex++) {
    if (isUsed[vertex] === 0) continue;
    mesh.normals[kept] = mesh.normals[vertex];
    sources[kept] = vertex;
    remap[vertex] = kept++;
  }
  for (let corner = 0; corner < cornerCount; corner++) indices[corner] = remap[indices[corner]];
  mesh.sources = sources;
  mesh.vertexCount = usedCount;
  release(scratch);
}
