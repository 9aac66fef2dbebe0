/** Gives the twins among some meshes, which share one space, meshes of their own. */

import type { Mesh } from "../../scene/model.js";
import { elementCount } from "../counts.js";
import { PolygonWriter } from "../polygon-writer.js";
import { HalfEdges } from "./edges.js";
import { copyIndices, vertexAt } from "./faces.js";
import { matchTriangulations } from "./retriangulate.js";
import { BACK, FRONT, findTwins, NO_TWIN } from "./twins.js";

/** For each mesh: its faces with no twin, its fronts and its backs, each of which is then smoothed apart. */
export function splitTwins(meshes: Mesh[]): Mesh[][] {
  const { positions, corners, starts } = concatenate(meshes);
  const edges = new HalfEdges({ positions, corners, faces: { count: corners.length / 3, width: 3 } });
  const sides = findTwins(edges, positions.length / 3);
  if (!sides.includes(FRONT)) return meshes.map((mesh) => [mesh]);
  const own = meshes.map((mesh, at) => ({ ...mesh, indices: copyIndices(mesh), first: starts[at] }));
  matchTriangulations(own, edges, sides);
  return own.map(({ first, ...mesh }, at) => {
    const ownSides = sides.subarray(first, first + elementCount(mesh));
    return ownSides.every((side) => side === NO_TWIN) ? [meshes[at]] : splitBySide(mesh, edges, ownSides, first);
  });
}

/** The parts of one glTF mesh often share their positions, which are then taken once. `starts` count triangles. */
function concatenate(meshes: Mesh[]): { positions: Float32Array; corners: Uint32Array; starts: number[] } {
  const offsets = new Map<Float32Array, number>();
  const starts = [0];
  let length = 0;
  for (const mesh of meshes) {
    starts.push(starts[starts.length - 1] + elementCount(mesh));
    if (offsets.has(mesh.positions)) continue;
    offsets.set(mesh.positions, length);
    length += mesh.positions.length;
  }
  const positions = offsets.size === 1 ? meshes[0].positions : new Float32Array(length);
  if (offsets.size > 1) for (const [own, offset] of offsets) positions.set(own, offset);
  const corners = new Uint32Array(3 * starts[meshes.length]);
  for (const [at, mesh] of meshes.entries()) {
    const firstVertex = (offsets.get(mesh.positions) ?? 0) / 3;
    const own = corners.subarray(3 * starts[at], 3 * starts[at + 1]);
    for (let corner = 0; corner < own.length; corner++) own[corner] = firstVertex + vertexAt(mesh.indices, corner);
  }
  return { positions, corners, starts };
}

/** A polygon stays whole, and counts as a twin only if all of it has one. */
function splitBySide(
  mesh: Mesh & { indices: Uint32Array },
  edges: HalfEdges,
  sides: Uint8Array,
  first: number,
): Mesh[] {
  const { indices, polygons } = mesh;
  const writers = [NO_TWIN, FRONT, BACK].map(() => new PolygonWriter(0));
  const count = polygons ? polygons.triangleStarts.length - 1 : sides.length;
  for (let polygon = 0; polygon < count; polygon++) {
    const start = polygons ? polygons.triangleStarts[polygon] : polygon;
    const end = polygons ? polygons.triangleStarts[polygon + 1] : polygon + 1;
    let side: number | undefined;
    for (let triangle = start; triangle < end && side !== NO_TWIN; triangle++) {
      if (edges.hasArea(first + triangle)) side = sides[triangle];
    }
    const writer = writers[side ?? NO_TWIN];
    for (let at = 3 * start; at < 3 * end; at += 3) writer.addTriangle(indices[at], indices[at + 1], indices[at + 2]);
    if (!polygons) continue;
    for (let edge = polygons.edgeStarts[polygon]; edge < polygons.edgeStarts[polygon + 1]; edge++) {
      writer.addEdge(polygons.edges[2 * edge], polygons.edges[2 * edge + 1]);
    }
    writer.endPolygon();
  }
  return writers
    .map((writer, side): Mesh => ({ ...mesh, ...writer.finish(), hasTwins: side !== NO_TWIN }))
    .filter((each) => elementCount(each) > 0)
    .map((each, at) => (at > 0 && each.fileTriangles ? { ...each, fileTriangles: 0 } : each));
}
