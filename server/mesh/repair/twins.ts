/**
 * Finds reversed twins: faces that cover the same surface and face opposite ways.
 *
 * An edge is a fold if another face runs back along it and lies back to back with its own. Folds cut a mesh into
 * patches. A patch has a twin if folds bound it all round and hold all its vertices. So the two sides of a polygon
 * are matched however each was triangulated, and a thin solid, which has vertices between its rims, is not.
 *
 *     d───c     d───c
 *     │ ╱ │     │ ╲ │     four folds, and one inner edge on each side
 *     a───b     a───b
 *     front     back
 */

import { rowStart } from "../surface/rows.js";
import { HalfEdges, NO_EDGE } from "./edges.js";
import type { Faces } from "./faces.js";
import { mayHaveTwins } from "./probe.js";

/** A face's side. Twins are on opposite ones, and faces that go on from each other are on the same. */
export const [NO_TWIN, FRONT, BACK] = [0, 1, 2];
const UNDECIDED = 3;
/** Across an inner edge, a patch bends less than this. */
const FLAT_COSINE = 0.5;

/** Each face's side. */
export function findTwins(edges: HalfEdges, vertexCount: number): Uint8Array {
  const sides = markTwins(edges, vertexCount);
  const { faces, neighbours, folds } = edges;
  const hasLoneNeighbour = (face: number): boolean =>
    someEdge(edges, face, (edge) => neighbours[edge] !== NO_EDGE && sides[edges.faceOf(neighbours[edge])] === NO_TWIN);
  // The side that goes on from faces with no twin is the front, so that the two can be smoothed together.
  for (let face = 0; face < faces.count; face++) {
    if (sides[face] === UNDECIDED && hasLoneNeighbour(face)) spreadSides(edges, sides, face, FRONT);
  }
  for (let face = 0; face < faces.count; face++) {
    if (sides[face] !== UNDECIDED) continue;
    // A face that is listed twice is reached from no other, but its twin may have a side already.
    const facesFront = someEdge(
      edges,
      face,
      (edge) => folds[edge] !== NO_EDGE && sides[edges.faceOf(folds[edge])] === FRONT,
    );
    spreadSides(edges, sides, face, facesFront ? BACK : FRONT);
  }
  return sides;
}

/** Moves the back of each pair of twins to a smoothing group of its own, or their normals would cancel. 0 is no group. */
export function separateTwins(surface: Faces, groups: Uint32Array): void {
  if (!mayHaveTwins([surface])) return;
  const sides = findTwins(new HalfEdges(surface), surface.positions.length / 3);
  for (let face = 0; face < groups.length; face++) {
    if (sides[face] === BACK && groups[face] !== 0) groups[face] ^= 2 ** 31;
  }
}

function someEdge({ faces }: HalfEdges, face: number, test: (edge: number) => boolean): boolean {
  for (let edge = rowStart(faces, face), end = rowStart(faces, face + 1); edge < end; edge++) {
    if (test(edge)) return true;
  }
  return false;
}

/** `UNDECIDED` for each face that has a twin. */
function markTwins(edges: HalfEdges, vertexCount: number): Uint8Array {
  const { faces, folds, neighbours, welded } = edges;
  const isOnFold = new Uint8Array(vertexCount);
  for (let edge = 0; edge < folds.length; edge++) if (folds[edge] !== NO_EDGE) isOnFold[welded[edge]] = 1;
  const isInner = (edge: number): boolean =>
    neighbours[edge] !== NO_EDGE &&
    folds[neighbours[edge]] === NO_EDGE &&
    edges.cosine(edges.faceOf(edge), edges.faceOf(neighbours[edge])) > FLAT_COSINE;

  const sides = new Uint8Array(faces.count).fill(UNDECIDED);
  const isOpen = (edge: number): boolean => !isOnFold[welded[edge]] || (folds[edge] === NO_EDGE && !isInner(edge));
  const foldsOntoLone = (edge: number): boolean =>
    folds[edge] !== NO_EDGE && sides[edges.faceOf(folds[edge])] === NO_TWIN;
  for (const rulesOut of [isOpen, foldsOntoLone]) {
    for (let face = 0; face < faces.count; face++) {
      if (sides[face] === NO_TWIN || (edges.hasArea(face) && !someEdge(edges, face, rulesOut))) continue;
      visitPatch(edges, face, sides, NO_TWIN);
    }
  }
  return sides;
}

/** Gives the faces of the patch that holds `seed`, and sets their `marks` to `mark`. Those that have it are left out. */
export function visitPatch(edges: HalfEdges, seed: number, marks: Uint8Array, mark: number): number[] {
  const { faces, folds, neighbours } = edges;
  const patch = [seed];
  marks[seed] = mark;
  for (const face of patch) {
    for (let edge = rowStart(faces, face), end = rowStart(faces, face + 1); edge < end; edge++) {
      const across = neighbours[edge];
      if (folds[edge] !== NO_EDGE || across === NO_EDGE || folds[across] !== NO_EDGE) continue;
      const other = edges.faceOf(across);
      if (marks[other] === mark || edges.cosine(face, other) <= FLAT_COSINE) continue;
      marks[other] = mark;
      patch.push(other);
    }
  }
  return patch;
}

function spreadSides(edges: HalfEdges, sides: Uint8Array, seed: number, seedSide: number): void {
  const { faces, folds, neighbours } = edges;
  const waiting: number[] = [];
  const reach = (face: number, side: number): void => {
    if (sides[face] !== UNDECIDED) return;
    sides[face] = side;
    waiting.push(face);
  };
  reach(seed, seedSide);
  for (let face = waiting.pop(); face !== undefined; face = waiting.pop()) {
    for (let edge = rowStart(faces, face), end = rowStart(faces, face + 1); edge < end; edge++) {
      if (folds[edge] !== NO_EDGE) reach(edges.faceOf(folds[edge]), FRONT + BACK - sides[face]);
      // Where three sheets meet, only the two that choose each other are one surface.
      const across = neighbours[edge];
      if (across !== NO_EDGE && neighbours[across] === edge) reach(edges.faceOf(across), sides[face]);
    }
  }
}
