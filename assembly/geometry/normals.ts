// Gives a mesh vertex normals. A position becomes one vertex where the surface is smooth, and several at a crease.
import { create, keep, mark, release } from "../math/arena";
import { Ints, Triples, triples, Vectors, values } from "../math/arrays";
import { anyLane } from "../math/simd";
import { Crease } from "./crease";
import { faceNormal } from "./face";
import { findFans } from "./fans";
import { Mesh } from "./mesh";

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
      const isSame = (i32x4.bitmask(f32x4.eq(this.normals[vertex], normal)) & 0b0111) === 0b0111;
      if (isSame && this.sources[vertex] === source) return vertex;
    }
    return this.add(source, normal);
  }
}

function faceNormals(mesh: Mesh): Vectors {
  const normals = values<v128>(mesh.triangleCount);
  const positions = mesh.positions;
  for (let triangle = 0, end = mesh.triangleCount; triangle < end; triangle++) {
    const corners = mesh.indices.from(3 * triangle);
    normals[triangle] = faceNormal(positions, corners[0], corners[1], corners[2]);
  }
  return normals;
}

export function makeNormals(mesh: Mesh, creaseAngle: f64): void {
  const scratch = mark();
  const indices = mesh.indices;
  const crease = create<Crease>();
  crease.set(creaseAngle);
  const fans = findFans(mesh);
  const normalOfTriangle = faceNormals(mesh);
  const faces = values<v128>(fans.largest);
  const smoothed = values<v128>(fans.largest);
  const vertices = create<NewVertices>();
  vertices.sources = values<i32>(3 * mesh.triangleCount);
  vertices.normals = triples(3 * mesh.triangleCount);

  for (let fan = 0; fan < fans.count; fan++) {
    const size = fans.size(fan);
    if (size === 0) continue;
    const corners = fans.cornersOf(fan);
    for (let i = 0; i < size; i++) faces[i] = normalOfTriangle[u32(corners[i]) / 3];
    const common = crease.commonNormal(faces, size);
    const isSmooth = anyLane(common);
    const firstSource = indices[corners[0]];

    if (isSmooth && !mesh.hasAttributes) {
      const vertex = vertices.add(firstSource, common);
      for (let i = 0; i < size; i++) indices[corners[i]] = vertex;
      continue;
    }
    if (!isSmooth) crease.smooth(faces, size, smoothed);
    for (let i = 0, first = vertices.count; i < size; i++) {
      const source = mesh.hasAttributes ? indices[corners[i]] : firstSource;
      indices[corners[i]] = vertices.share(first, source, isSmooth ? common : smoothed[i]);
    }
  }

  const count = vertices.count;
  const sources = vertices.sources;
  const normals = vertices.normals;
  release(scratch);
  mesh.vertexCount = count;
  mesh.sources = changetype<Ints>(keep(sources.address, count, 4));
  mesh.normals = changetype<Triples>(keep(normals.address, count, 12));
}
