/**
 * Normals for the faces of a B-rep. The library averages triangles within each face, which tilts the normals at its
 * rim, so a cylinder would show its seam and a fillet its ends.
 */

import { append } from "../../files/side-files.js";
import type { Vec3 } from "../../scene/model.js";
import { add, cross, dot, length, subtract, times } from "../../scene/vector.js";
import type { Face } from "./faces.js";

/** More faces than this at one point make a corner, and comparing them in pairs would be slow. */
const MAX_MEETING = 16;
const FLAT_COSINE = 1 - 1e-9;

interface Vertex {
  normals: number[];
  at: number;
  normal: Vec3;
  isFlat: boolean;
}

/** Faces that meet at less than `tangentAngle` radians share a normal there. A plane always keeps its own. */
export function addNormals(faces: Face[], tangentAngle: number): void {
  const meetings = new Map<string, Vertex[]>();
  for (const face of faces) {
    const own = angleWeightedNormals(face);
    const isFlat = own.every((normal) => dot(normal, own[0]) > FLAT_COSINE);
    const normals = own.flat();
    face.normals = normals;
    for (const [index, normal] of own.entries()) {
      const key = vectorAt(face.positions, index).map(quantize).join();
      append(meetings, key, { normals, at: 3 * index, normal, isFlat });
    }
  }
  const minCosine = Math.cos(tangentAngle);
  for (const meeting of meetings.values()) {
    if (meeting.length < 2 || meeting.length > MAX_MEETING) continue;
    for (const { normals, at, normal, isFlat } of meeting) {
      if (isFlat) continue;
      const tangent = meeting.filter((other) => dot(other.normal, normal) > minCosine);
      const shared =
        tangent.find((other) => other.isFlat)?.normal ?? tangent.map((v) => v.normal).reduce(add, [0, 0, 0]);
      [normals[at], normals[at + 1], normals[at + 2]] = unit(shared);
    }
  }
}

function angleWeightedNormals({ positions, indices }: Face): Vec3[] {
  const sums = Array.from({ length: positions.length / 3 }, (): Vec3 => [0, 0, 0]);
  for (let first = 0; first < indices.length; first += 3) {
    const points = [0, 1, 2].map((corner) => vectorAt(positions, indices[first + corner]));
    const edges = points.map((point, corner) => subtract(points[(corner + 1) % 3], point));
    const normal = cross(edges[0], edges[1]);
    const doubleArea = length(normal);
    for (let corner = 0; corner < 3 && doubleArea > 0; corner++) {
      const angle = Math.atan2(doubleArea, -dot(edges[corner], edges[(corner + 2) % 3]));
      const vertex = indices[first + corner];
      sums[vertex] = add(sums[vertex], times(normal, angle / doubleArea));
    }
  }
  return sums.map(unit);
}

export function vectorAt(array: number[], index: number): Vec3 {
  return [array[3 * index], array[3 * index + 1], array[3 * index + 2]];
}

/** To 10 nm. Faces take their rims from shared edges, so they agree far better than that. */
function quantize(millimeters: number): number {
  return Math.round(millimeters * 1e5);
}

function unit(vector: Vec3): Vec3 {
  return times(vector, 1 / (length(vector) || 1));
}
