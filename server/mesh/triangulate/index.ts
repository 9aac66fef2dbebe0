import { RequestError } from "../../scene/errors.js";
import { MAX_FACE_CORNERS } from "../../scene/limits.js";
import type { Mesh } from "../../scene/model.js";
import type { FaceList } from "../face-list.js";
import { PolygonWriter, type TriangleCheck } from "../polygon-writer.js";
import { Vertices } from "../vertices.js";
import { flatten, isConvex, withoutRepeats } from "./outline.js";
import { quadDiagonal } from "./quad.js";
import { flipSlivers } from "./slivers.js";
import { sweep } from "./sweep.js";
import { Untangler } from "./untangle.js";

/**
 * Gives `mesh` the `indices` and `polygons` of `faces`, whose indices must be in range. The odd-parity rule says
 * what is inside a face, and each crossing becomes a vertex. A face of three corners passes through as it is.
 * `fansCrossedQuads` is for formats whose programs all draw such a quad as two triangles from its first corner.
 *
 * @example
 * const mesh = triangulate({ positions, colors }, faces, (count) => checkTriangles(count, limits));
 */
export function triangulate(mesh: Mesh, faces: FaceList, check: TriangleCheck, fansCrossedQuads = false): Mesh {
  check(faces.triangleCount);
  if (faces.isAllTriangles) return { ...mesh, indices: faces.corners.view() };

  const [corners, ringStarts, faceStarts] = [faces.corners.view(), faces.ringStarts.view(), faces.faceStarts.view()];
  const writer = new PolygonWriter(faces.triangleCount);
  const vertices = new Vertices(mesh);
  const untangler = new Untangler(vertices, corners.length);
  for (let face = 0; face + 1 < faceStarts.length; face++) {
    const first = faceStarts[face];
    const end = faceStarts[face + 1];
    const isOneRing = end === first + 1;
    if (isOneRing && addSmall(writer, mesh.positions, corners, ringStarts[first], ringStarts[end])) continue;
    if (isOneRing && fansCrossedQuads && ringStarts[end] - ringStarts[first] === 4) {
      writer.addConvex([...corners.subarray(ringStarts[first], ringStarts[end])]);
      continue;
    }
    checkCorners(face, ringStarts[end] - ringStarts[first]);
    const rings = withoutRepeats(mesh.positions, corners, ringStarts.subarray(first, end + 1));
    addLarge(writer, mesh.positions, rings, untangler, face);
    check(writer.triangleCount);
  }
  check(writer.triangleCount);
  return { ...vertices.finish(), ...writer.finish() };
}

/** Takes triangles and most quads, with no allocation. */
function addSmall(
  writer: PolygonWriter,
  positions: Float32Array,
  corners: Uint32Array,
  at: number,
  end: number,
): boolean {
  if (end - at > 4) return false;
  if (end - at === 3) writer.addTriangle(corners[at], corners[at + 1], corners[at + 2]);
  else {
    const from = quadDiagonal(positions, corners[at], corners[at + 1], corners[at + 2], corners[at + 3]);
    if (from < 0) return false;
    writer.addTriangle(corners[at + from], corners[at + from + 1], corners[at + from + 2]);
    writer.addTriangle(corners[at + from], corners[at + from + 2], corners[at + ((from + 3) & 3)]);
    writer.addRing(corners, at, end);
  }
  writer.endPolygon();
  return true;
}

function addLarge(
  writer: PolygonWriter,
  positions: Float32Array,
  rings: number[][],
  untangler: Untangler,
  face: number,
): void {
  const broken = findNonFinite(positions, rings);
  if (broken !== undefined) {
    // One triangle stands for the face, for the renderer to drop and warn of.
    writer.addConvex([broken, broken, broken]);
    return;
  }
  const outline = flatten(positions, rings);
  if (!outline) return;
  if (rings.length === 1 && isConvex(outline)) {
    writer.addConvex(rings[0]);
    return;
  }
  const triangles = flipSlivers(outline, sweep(outline) ?? untangler.triangulate(outline, face));
  if (triangles.length === 0) return;
  const { vertices } = outline;
  for (let at = 0; at < triangles.length; at += 3) {
    writer.addTriangle(vertices[triangles[at]], vertices[triangles[at + 1]], vertices[triangles[at + 2]]);
  }
  for (const ring of rings) writer.addRing(ring);
  writer.endPolygon();
}

function findNonFinite(positions: Float32Array, rings: number[][]): number | undefined {
  for (const ring of rings) {
    for (const vertex of ring) {
      if (!Number.isFinite(positions[3 * vertex] + positions[3 * vertex + 1] + positions[3 * vertex + 2]))
        return vertex;
    }
  }
  return undefined;
}

function checkCorners(face: number, count: number): void {
  if (count <= MAX_FACE_CORNERS) return;
  const detail = `Face ${face}, counted from 0, has ${count} corners, and the limit is ${MAX_FACE_CORNERS}.`;
  throw new RequestError("limit_exceeded", `${detail} Split it into smaller faces.`);
}
