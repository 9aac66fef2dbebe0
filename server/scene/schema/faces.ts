/** Faces and edges as lists of vertex indices, checked in plain loops because there may be millions. */
import { checkedArray, type Fault, findFault, INDEX_SHAPE } from "./values.js";

/** One ring, or an outline and its holes. */
export type Face = number[] | number[][];

const RING_SHAPE = { type: "array", items: INDEX_SHAPE, minItems: 3 };
const FACE_SHAPE = { anyOf: [RING_SHAPE, { type: "array", items: RING_SHAPE, minItems: 1 }] };
const PAIR_SHAPE = { type: "array", items: INDEX_SHAPE, minItems: 2, maxItems: 2 };

export const facesSchema = checkedArray<Face>(FACE_SHAPE, (faces) =>
  Array.isArray(faces)
    ? findInFaces(faces, findRingFault)
    : { path: [], message: "Expected an array of faces, such as [[0, 1, 2, 3]]." },
);

/** Either [0, 1, 4, 5] or [[0, 1], [4, 5]]. */
export const sharpEdges = checkedArray<number | number[]>({ anyOf: [INDEX_SHAPE, PAIR_SHAPE] }, findEdgeFault);

export function hasRings<Item>(face: Item[] | Item[][]): face is Item[][];
export function hasRings(face: unknown): face is unknown[][];
export function hasRings(face: unknown): boolean {
  return Array.isArray(face) && Array.isArray(face[0]);
}

/** The first fault that `find` sees in any ring, with its path from `faces`. */
function findInFaces(faces: unknown[], find: (ring: unknown) => Fault | undefined): Fault | undefined {
  const findInFace = (face: unknown) => (hasRings(face) ? findInEach(face, find) : find(face));
  return findInEach(faces, findInFace);
}

function findInEach(items: unknown[], find: (item: unknown) => Fault | undefined): Fault | undefined {
  for (let at = 0; at < items.length; at++) {
    const fault = find(items[at]);
    if (fault) return { ...fault, path: [at, ...fault.path] };
  }
  return undefined;
}

function findRingFault(ring: unknown): Fault | undefined {
  if (!Array.isArray(ring)) {
    return { path: [], message: 'Expected a list of vertex indices. A flat list of triangles goes in "indices".' };
  }
  if (ring.length < 3) return { path: [], message: `Expected at least 3 vertex indices, not ${ring.length}.` };
  return findFault(ring, "index", 1);
}

function findEdgeFault(edges: unknown): Fault | undefined {
  if (!hasRings(edges)) return findFault(edges, "index", 2);
  return findInEach(edges, (pair) =>
    Array.isArray(pair) && pair.length === 2
      ? findFault(pair, "index", 2)
      : { path: [], message: "Expected two vertex indices." },
  );
}
