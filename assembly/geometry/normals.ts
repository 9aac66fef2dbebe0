// Gives a mesh vertex normals. A position becomes one vertex where the surface is smooth, and several at a crease.

import { create, mark, moveDown, release } from "../math/arena";
import { Ints, Triples, triples, Vectors, values } from "../math/arrays";
import { none } from "../math/none";
import { anyTrue, ZERO } from "../math/simd";
import { isSameVector, normalize } from "../math/vector";
import { Crease } from "./crease";
import { faceNormal, polygonNormal } from "./face";
import { findFans } from "./fans";
import { Mesh } from "./mesh";
import { findSharpEdges, SharpEdges } from "./sharp";

/** How far back a corner looks for a vertex to share. A miss costs only a duplicate, and keeps huge fans linear. */
const SHARING_WINDOW = 8;

@unmanaged
class NewVertices {
  count: i32;
  sources: Ints;
  normals: Triples;

  @inline add(source: i32, normal: v128): i32 {
    this.sources[this.count] = source;
    this.normals[this.count] = normal;
    return this.count++;
  }

  /** A vertex from `first` on with this source and normal, or else a new one. */
  @inline share(first: i32, source: i32, normal: v128): i32 {
    for (let vertex = this.count - 1, last = max(first, this.count - SHARING_WINDOW); vertex >= last; vertex--) {
      if (isSameVector(this.normals[vertex], normal) && this.sources[vertex] === source) return vertex;
    }
    return this.add(source, normal);
  }
}

function faceNormals(mesh: Mesh): Vectors {
  const normals = values<v128>(mesh.triangleCount);
  const positions = mesh.positions;
  for (let polygon = 0; polygon < mesh.polygonCount; polygon++) {
    const first = mesh.triangleStarts[polygon];
    const end = mesh.triangleStarts[polygon + 1];
    const normal = polygonNormal(positions, mesh.indices, first, end);
    for (let triangle = first; triangle < end; triangle++) normals[triangle] = normal;
  }
  if (mesh.polygonCount > 0) return normals;
  for (let triangle = 0, end = mesh.triangleCount; triangle < end; triangle++) {
    const corners = mesh.indices.from(3 * triangle);
    normals[triangle] = faceNormal(positions, corners[0], corners[1], corners[2]);
  }
  return normals;
}

/** Lists each polygon of a fan once, however many of its triangles are there, and sets each corner's `faceOf`. @inline */
function listFaces(mesh: Mesh, corners: Ints, size: i32, normalOfTriangle: Vectors, faces: Vectors, faceOf: Ints): i32 {
  let count = 0;
  for (let i = 0, previous = -1; i < size; i++) {
    const triangle = i32(u32(corners[i]) / 3);
    const polygon = mesh.polygonOf.exists ? mesh.polygonOf[triangle] : triangle;
    if (polygon !== previous) faces[count++] = normalOfTriangle[triangle];
    previous = polygon;
    faceOf[i] = count - 1;
  }
  return count;
}

export function makeNormals(mesh: Mesh, creaseAngle: f64): void {
  const scratch = mark();
  const indices = mesh.indices;
  const crease = create<Crease>();
  crease.set(creaseAngle);
  const fans = findFans(mesh);
  const normalOfTriangle = faceNormals(mesh);
  const faces = values<v128>(fans.maxSize);
  const smoothed = values<v128>(fans.maxSize);
  const faceOf = values<i32>(fans.maxSize);
  const sharp = mesh.sharpEdgeCount > 0 ? findSharpEdges(mesh, fans) : none<SharpEdges>();
  const vertices = create<NewVertices>();
  vertices.sources = values<i32>(3 * mesh.triangleCount);
  vertices.normals = triples(3 * mesh.triangleCount);

  for (let fan = 0; fan < fans.count; fan++) {
    const size = fans.size(fan);
    if (size === 0) continue;
    const corners = fans.cornersOf(fan);
    const faceCount = listFaces(mesh, corners, size, normalOfTriangle, faces, faceOf);
    const isCut = mesh.sharpEdgeCount > 0 && sharp.touchesFan[fan] !== 0;
    const common = isCut ? ZERO : crease.commonNormal(faces, faceCount);
    const isSmooth = anyTrue(common);
    const firstSource = indices[corners[0]];

    if (isSmooth && !mesh.hasAttributes) {
      const vertex = vertices.add(firstSource, common);
      for (let i = 0; i < size; i++) indices[corners[i]] = vertex;
      continue;
    }
    if (isCut) sharp.smooth(crease, fans, fan, faceOf, faces, faceCount, smoothed);
    else if (!isSmooth) crease.smooth(faces, faceCount, smoothed);
    for (let i = 0, first = vertices.count; i < size; i++) {
      const source = mesh.hasAttributes ? indices[corners[i]] : firstSource;
      indices[corners[i]] = vertices.share(first, source, isSmooth ? common : normalize(smoothed[faceOf[i]]));
    }
  }

  const count = vertices.count;
  const sources = vertices.sources;
  const normals = vertices.normals;
  release(scratch);
  mesh.vertexCount = count;
  mesh.sources = changetype<Ints>(moveDown(sources.address, count, 4));
  mesh.normals = changetype<Triples>(moveDown(normals.address, count, 12));
}
