/** Normals for a mesh that stores none, from its smoothing groups or its soft edges. */

import { faceNormal } from "../../mesh/repair/faces.js";
import { rowStart } from "../../mesh/surface/rows.js";
import type { Channel, Surface } from "../../mesh/surface/surface.js";
import type { Document, FbxObject } from "./document.js";
import { elementsOf, mappingOf, polygonValues } from "./layers.js";

/** Keeps the search linear where thousands of faces meet. An edge that is missed stays hard. */
const MAX_PROBES = 256;
const BYTES_A_CORNER = 32;

/** Whether the edge that leaves `corner`, and comes back from `twin`, is soft. */
type IsSoft = (corner: number, twin: number) => boolean;

export function smoothNormals(document: Document, geometry: FbxObject, surface: Surface): Channel | undefined {
  const [element] = elementsOf(geometry, "Smoothing");
  const mapping = mappingOf(element);
  if (mapping !== "edge" && mapping !== "polygon" && mapping !== "all") return undefined;
  const { corners, faces } = surface;
  document.spend(BYTES_A_CORNER * corners.length);
  const faceOf = new Uint32Array(corners.length);
  const next = corners.map((_, at) => at + 1);
  for (let face = 0; face < faces.count; face++) {
    faceOf.fill(face, rowStart(faces, face), rowStart(faces, face + 1));
    next[rowStart(faces, face + 1) - 1] = rowStart(faces, face);
  }
  const valueAt = polygonValues(document, element, "Smoothing");
  // A polygon's value has a bit for each group that it is in.
  let isSoft: IsSoft = (corner, twin) => (valueAt(faceOf[corner]) & valueAt(faceOf[twin])) !== 0;
  if (mapping === "edge") {
    // An edge is listed as one of the corners that it leaves.
    const soft = new Uint8Array(corners.length);
    for (const [edge, corner] of document.array(geometry.record, "Edges").entries()) soft[corner] = valueAt(edge) && 1;
    isSoft = (corner, twin) => soft[corner] + soft[twin] > 0;
  }

  const indices = joinCorners(surface, next, isSoft);
  const values = new Float32Array(3 * corners.length);
  const normal = new Float32Array(3);
  for (let at = 0; at < corners.length; at++) {
    if (at === rowStart(faces, faceOf[at])) faceNormal(surface, faceOf[at], normal);
    for (let axis = 0; axis < 3; axis++) values[3 * indices[at] + axis] += normal[axis];
  }
  return { values, indices };
}

/** For each corner, one that stands for all those it reaches across soft edges. It is a union-find. */
function joinCorners({ corners, positions }: Surface, next: Uint32Array, isSoft: IsSoft): Uint32Array {
  const parents = corners.map((_, at) => at);
  const find = (corner: number): number => {
    let at = corner;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  };
  // The corners at each vertex, as linked lists.
  const latest = new Int32Array(positions.length / 3).fill(-1);
  const previous = new Int32Array(corners.length);
  for (let corner = 0; corner < corners.length; corner++) {
    let twin = latest[corners[next[corner]]];
    for (let probe = 0; twin >= 0 && probe < MAX_PROBES; probe++, twin = previous[twin]) {
      if (corners[next[twin]] !== corners[corner] || !isSoft(corner, twin)) continue;
      parents[find(corner)] = find(next[twin]);
      parents[find(next[corner])] = find(twin);
    }
    previous[corner] = latest[corners[corner]];
    latest[corners[corner]] = corner;
  }
  return parents.map((_, corner) => find(corner));
}
