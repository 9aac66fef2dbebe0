/**
 * The normals that the renderer would make, for a mesh that is about to be split. Its pieces, left to themselves,
 * would each be smoothed alone, and show seams.
 */

import { cached } from "../parsing/cached.js";
import type { Vec3 } from "../scene/model.js";
import { Welder } from "./weld.js";

export const DEFAULT_CREASE_ANGLE = 30;
/** As in the core, faces exactly at the angle count, however they were rounded. */
const MIN_COSINE = Math.cos((DEFAULT_CREASE_ANGLE * Math.PI) / 180) - 2e-6;
/** Comparing every pair is quadratic, so in larger fans, faces that point nearly the same way are taken together. */
const MAX_EXACT_FAN = 256;
const BUCKETS_A_UNIT = 6;

/** The indices, with one vertex for each position. */
export function weldIndices(positions: Float32Array, indices: Uint32Array): Uint32Array {
  const welder = new Welder(positions, positions.length / 3);
  const firsts = new Uint32Array(positions.length / 3);
  for (let vertex = 0; vertex < firsts.length; vertex++) firsts[vertex] = welder.weld(vertex);
  const welded = new Uint32Array(indices.length);
  for (let at = 0; at < indices.length; at++) welded[at] = firsts[indices[at]];
  return welded;
}

/** A unit x, y, z for each of the welded `indices`. A triangle with no area gets zeros, and affects no other. */
export function cornerNormals(positions: Float32Array, indices: Uint32Array): Float32Array {
  const faces = faceNormals(positions, indices);
  const { starts, corners } = findFans(indices, positions.length / 3);
  const normals = new Float32Array(3 * indices.length);
  let fan = new Float64Array(3 * MAX_EXACT_FAN);
  for (let vertex = 0; vertex + 1 < starts.length; vertex++) {
    const first = starts[vertex];
    const size = starts[vertex + 1] - first;
    if (3 * size > fan.length) fan = new Float64Array(3 * size);
    for (let at = 0; at < size; at++) {
      const face = corners[first + at] - (corners[first + at] % 3);
      for (let axis = 0; axis < 3; axis++) fan[3 * at + axis] = faces[face + axis];
    }
    const isExact = size <= MAX_EXACT_FAN;
    const terms = isExact ? fan : sumBuckets(fan, size);
    const end = isExact ? 3 * size : terms.length;
    for (let at = 0; at < size; at++) {
      const nx = fan[3 * at];
      const ny = fan[3 * at + 1];
      const nz = fan[3 * at + 2];
      let x = 0;
      let y = 0;
      let z = 0;
      for (let term = 0; term < end; term += 3) {
        const tx = terms[term];
        const ty = terms[term + 1];
        const tz = terms[term + 2];
        const length = isExact ? 1 : Math.sqrt(tx * tx + ty * ty + tz * tz);
        if (nx * tx + ny * ty + nz * tz < MIN_COSINE * length) continue;
        x += tx;
        y += ty;
        z += tz;
      }
      setUnit(normals, 3 * corners[first + at], x, y, z);
    }
  }
  return normals;
}

export function faceNormals(p: Float32Array, indices: Uint32Array): Float32Array {
  const normals = new Float32Array(indices.length);
  for (let at = 0; at < indices.length; at += 3) {
    const a = 3 * indices[at];
    const b = 3 * indices[at + 1];
    const c = 3 * indices[at + 2];
    const x = (p[b + 1] - p[a + 1]) * (p[c + 2] - p[a + 2]) - (p[b + 2] - p[a + 2]) * (p[c + 1] - p[a + 1]);
    const y = (p[b + 2] - p[a + 2]) * (p[c] - p[a]) - (p[b] - p[a]) * (p[c + 2] - p[a + 2]);
    const z = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
    setUnit(normals, at, x, y, z);
  }
  return normals;
}

function setUnit(into: Float32Array, at: number, x: number, y: number, z: number): void {
  const length = Math.sqrt(x * x + y * y + z * z);
  if (!(length > 0 && length < Infinity)) return;
  into[at] = x / length;
  into[at + 1] = y / length;
  into[at + 2] = z / length;
}

/** The corners at each vertex, by a counting sort. */
export function findFans(indices: Uint32Array, vertexCount: number): { starts: Uint32Array; corners: Uint32Array } {
  const starts = new Uint32Array(vertexCount + 1);
  for (let corner = 0; corner < indices.length; corner++) starts[indices[corner]]++;
  for (let vertex = 0; vertex < vertexCount; vertex++) starts[vertex + 1] += starts[vertex];
  const corners = new Uint32Array(indices.length);
  for (let corner = indices.length - 1; corner >= 0; corner--) corners[--starts[indices[corner]]] = corner;
  return { starts, corners };
}

function sumBuckets(fan: Float64Array, size: number): Float64Array {
  const sums = new Map<number, Vec3>();
  for (let at = 0; at < 3 * size; at += 3) {
    let key = 0;
    for (let axis = 0; axis < 3; axis++) key = 4 * BUCKETS_A_UNIT * key + Math.round(BUCKETS_A_UNIT * fan[at + axis]);
    const sum = cached(sums, key, (): Vec3 => [0, 0, 0]);
    for (let axis = 0; axis < 3; axis++) sum[axis] += fan[at + axis];
  }
  return Float64Array.from([...sums.values()].flat());
}
