/** Makes a mesh's normals agree with its winding. A face is lit from behind wherever they do not. */

import { withWorkspace } from "../../parsing/kernels.js";
import type { Mesh, Polygons } from "../../scene/model.js";
import { elementCount } from "../counts.js";
import { IndexList } from "../index-list.js";
import { copyVertices } from "../vertices.js";
import { copyIndices, dotAt, type Faces, faceNormal, trianglesOf, vertexAt } from "./faces.js";
import { copyFaces, sampleOf, selectFaces } from "./kernel-faces.js";

const SAMPLED_TRIANGLES = 4096;
/** With more vertices or triangles than this for each in the sample, selecting it is quicker than copying them all. */
const MAX_COPIED_A_SAMPLE = 24;
/** A face opposes its normals if the cosine to each is below this. */
const FACE_COSINE = -0.1;
/** One corner alone must be below this, since smoothing over a sharp edge can tip a normal behind a face. */
const CORNER_COSINE = -0.5;
/** Normals summed from opposite faces point in random directions, so 30% of them have a cosine this near to zero. */
const SIDEWAYS_COSINE = 0.3;
const MAX_SIDEWAYS_SHARE = 0.15;

export type Shaded = Mesh & { normals: Float32Array };

export interface NormalSample {
  hasOpposed: boolean;
  sidewaysShare: number;
}

/** A mesh whose normals agree is returned as it is. */
export function alignNormals(mesh: Shaded, { hasOpposed, sidewaysShare }: NormalSample): Mesh {
  // An exporter that smooths twins together writes only its rounding errors.
  if (mesh.hasTwins && sidewaysShare > MAX_SIDEWAYS_SHARE) return { ...mesh, normals: undefined, tangents: undefined };
  if (!hasOpposed) return mesh;
  const copy = { ...mesh, indices: copyIndices(mesh) };
  const opposed = findOpposed(copy);
  // A twin's winding says which side it is for.
  if (mesh.hasTwins || facesOutward(copy, opposed)) return negateNormals(copy, opposed);
  return negateNormals(reverse(copy, opposed), new Uint8Array(opposed.length));
}

/** Compares a triangle with its corners' normals. A normal that is zero or not finite gives NaN, which opposes nothing. */
class Cosines {
  readonly values = new Float64Array(3);
  private readonly normal = new Float32Array(3);
  private readonly triangles: Faces;

  constructor(private readonly mesh: Shaded) {
    this.triangles = trianglesOf(mesh);
  }

  /** Returns twice the triangle's area. */
  measure(triangle: number): number {
    const { normals, indices } = this.mesh;
    const area = faceNormal(this.triangles, triangle, this.normal);
    for (let corner = 0; corner < 3; corner++) {
      const vertex = vertexAt(indices, 3 * triangle + corner);
      this.values[corner] = dotAt(this.normal, 0, normals, vertex) / Math.sqrt(dotAt(normals, vertex, normals, vertex));
    }
    return area;
  }

  isOpposed(): boolean {
    const { values } = this;
    return values[0] < FACE_COSINE && values[1] < FACE_COSINE && values[2] < FACE_COSINE;
  }
}

export function sampleNormals(mesh: Shaded): NormalSample {
  const all = trianglesOf(mesh);
  const size = Math.min(all.faces.count, SAMPLED_TRIANGLES);
  return withWorkspace((space) => {
    const isLarge =
      mesh.positions.length > 3 * MAX_COPIED_A_SAMPLE * size || all.faces.count > MAX_COPIED_A_SAMPLE * size;
    const chosen = isLarge ? sampleOf(space, size, all.faces.count) : undefined;
    const triangles = chosen ? selectFaces(all, chosen) : all;
    const faces = copyFaces(space, triangles, space.copy(triangles.positions));
    const normals = space.copy(chosen ? selectFaces(all, chosen, mesh.normals).positions : mesh.normals);
    const counts = space.record(0, 0);
    space.kernels.compareNormals(faces, normals, size, FACE_COSINE, CORNER_COSINE, SIDEWAYS_COSINE, counts);
    return { hasOpposed: space.words[counts / 4] > 0, sidewaysShare: space.words[counts / 4 + 1] / (3 * size) };
  });
}

/** 1 for each triangle of a polygon that opposes its normals over most of its area. */
function findOpposed(mesh: Shaded): Uint8Array {
  const opposed = new Uint8Array(elementCount(mesh));
  const cosines = new Cosines(mesh);
  const starts = mesh.polygons?.triangleStarts;
  for (let polygon = 0, triangle = 0; triangle < opposed.length; polygon++) {
    const first = triangle;
    let balance = 0;
    for (const end = starts ? starts[polygon + 1] : polygon + 1; triangle < end; triangle++) {
      balance += cosines.measure(triangle) * (cosines.isOpposed() ? 1 : -1);
    }
    if (balance > 0) opposed.fill(1, first, triangle);
  }
  return opposed;
}

/** Whether the chosen triangles are wound to face away from the mesh's middle. Then it is the normals that are wrong. */
function facesOutward(mesh: Mesh & { indices: Uint32Array }, chosen: Uint8Array): boolean {
  const { positions, indices } = mesh;
  const triangles = trianglesOf(mesh);
  const normal = new Float32Array(3);
  const [middle, areaVector] = [new Float64Array(3), new Float64Array(3)];
  let [volume, chosenArea, totalArea] = [0, 0, 0];
  for (let triangle = 0; triangle < chosen.length; triangle++) {
    const area = faceNormal(triangles, triangle, normal);
    if (area === 0) continue;
    const vertex = indices[3 * triangle];
    totalArea += area;
    for (let axis = 0; axis < 3; axis++) middle[axis] += area * positions[3 * vertex + axis];
    if (!chosen[triangle]) continue;
    chosenArea += area;
    volume += area * dotAt(normal, 0, positions, vertex);
    for (let axis = 0; axis < 3; axis++) areaVector[axis] += area * normal[axis];
  }
  for (let axis = 0; axis < 3; axis++) volume -= (areaVector[axis] * middle[axis]) / totalArea;
  // A flat sheet has no outside, and follows its normals.
  return volume > 1e-3 * chosenArea * Math.sqrt(totalArea);
}

/** Writes to `mesh.indices`. */
function reverse(mesh: Shaded & { indices: Uint32Array }, chosen: Uint8Array): Shaded & { indices: Uint32Array } {
  const { indices, polygons } = mesh;
  for (let triangle = 0; triangle < chosen.length; triangle++) {
    if (!chosen[triangle]) continue;
    const first = indices[3 * triangle];
    indices[3 * triangle] = indices[3 * triangle + 2];
    indices[3 * triangle + 2] = first;
  }
  if (!polygons) return mesh;
  const { triangleStarts, edgeStarts } = polygons;
  const edges = polygons.edges.slice();
  for (let polygon = 0; polygon + 1 < edgeStarts.length; polygon++) {
    if (chosen[triangleStarts[polygon]]) edges.subarray(2 * edgeStarts[polygon], 2 * edgeStarts[polygon + 1]).reverse();
  }
  return { ...mesh, polygons: { ...polygons, edges } };
}

/** Turns round the normals of the chosen triangles, and any other that points well behind its face. Writes to `mesh.indices`. */
function negateNormals(mesh: Shaded & { indices: Uint32Array }, chosen: Uint8Array): Mesh {
  const { indices, polygons } = mesh;
  const vertexCount = mesh.positions.length / 3;
  const cosines = new Cosines(mesh);
  const sources = new IndexList();
  // Other faces may need a vertex as it is, so each is copied. 0 is no copy.
  const copies = new Uint32Array(vertexCount);
  for (let triangle = 0; triangle < chosen.length; triangle++) {
    cosines.measure(triangle);
    for (let corner = 0; corner < 3; corner++) {
      if (!(cosines.values[corner] < (chosen[triangle] ? 0 : CORNER_COSINE))) continue;
      const vertex = indices[3 * triangle + corner];
      if (copies[vertex] === 0) {
        copies[vertex] = vertexCount + sources.length;
        sources.push(vertex);
      }
      indices[3 * triangle + corner] = copies[vertex];
    }
  }
  if (sources.length === 0) return mesh;
  const result = copyVertices(mesh, sources.view());
  const { normals } = result;
  for (let at = 3 * vertexCount; at < normals.length; at++) normals[at] = -normals[at];
  return { ...result, polygons: polygons && { ...polygons, edges: followCopies(polygons, indices, copies) } };
}

/** A polygon's outline must use the same vertices as its triangles. */
function followCopies(
  { triangleStarts, edgeStarts, edges }: Polygons,
  indices: Uint32Array,
  copies: Uint32Array,
): Uint32Array {
  const result = edges.slice();
  const usedBy = new Int32Array(2 * copies.length).fill(-1);
  for (let polygon = 0; polygon + 1 < edgeStarts.length; polygon++) {
    for (let at = 3 * triangleStarts[polygon]; at < 3 * triangleStarts[polygon + 1]; at++)
      usedBy[indices[at]] = polygon;
    for (let at = 2 * edgeStarts[polygon]; at < 2 * edgeStarts[polygon + 1]; at++) {
      const copy = copies[edges[at]];
      if (copy !== 0 && usedBy[copy] === polygon) result[at] = copy;
    }
  }
  return result;
}
