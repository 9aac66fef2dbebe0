/** glTF's seven primitive modes, as plain lists of points, lines or triangles. */

import type { Mesh } from "../../scene/model.js";

const [POINTS, LINES, LINE_LOOP, LINE_STRIP] = [0, 1, 2, 3];
export const TRIANGLES = 4;
const TRIANGLE_STRIP = 5;

export function kindOf(mode: number): Mesh["kind"] {
  if (mode === POINTS) return "points";
  return mode < TRIANGLES ? "lines" : undefined;
}

export function countElements(mode: number, corners: number): number {
  if (isList(mode)) return Math.floor(corners / cornersEach(mode));
  if (mode === LINE_LOOP && corners > 2) return corners;
  return Math.max(corners - cornersEach(mode) + 1, 0);
}

/** Undefined if the vertices are already such a list, in order. */
export function listIndices(
  mode: number,
  given: Uint32Array | undefined,
  vertexCount: number,
): Uint32Array | undefined {
  const corners = given?.length ?? vertexCount;
  const count = countElements(mode, corners);
  const length = count * cornersEach(mode);
  if (isList(mode) && length === corners) return given;
  if (isList(mode) && given) return given.subarray(0, length);
  const indices = new Uint32Array(length);
  for (let at = 0; at < length; at++) {
    const corner = cornerAt(mode, at) % corners;
    indices[at] = given ? given[corner] : corner;
  }
  return indices;
}

function isList(mode: number): boolean {
  return mode === POINTS || mode === LINES || mode === TRIANGLES;
}

function cornersEach(mode: number): number {
  if (mode === POINTS) return 1;
  return mode < TRIANGLES ? 2 : 3;
}

/** Which of the primitive's corners stands at a place in the list. */
function cornerAt(mode: number, at: number): number {
  if (isList(mode)) return at;
  if (mode === LINE_LOOP || mode === LINE_STRIP) return (at + 1) >> 1;
  const triangle = Math.floor(at / 3);
  const corner = at % 3;
  if (corner === 0) return mode === TRIANGLE_STRIP ? triangle : 0;
  // Every second triangle of a strip runs the other way round.
  return triangle + (mode === TRIANGLE_STRIP && triangle % 2 === 1 ? 3 - corner : corner);
}
