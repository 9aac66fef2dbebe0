/** Extrusion: a cross-section swept along a spine (ISO/IEC 14772-1, 6.18). */

import { transformPoint } from "../../scene/matrix.js";
import type { Vec3 } from "../../scene/model.js";
import { add, cross, dot, length, normalize, subtract, times } from "../../scene/vector.js";
import { FaceSet } from "./face-set.js";
import { flag, type Node, numbers } from "./graph.js";
import { axisAngle } from "./transform.js";

/** Below this sine of the angle between two segments, a bend is only rounding. */
const STRAIGHT = 1e-6;

export function extrusion(node: Node, reserve: (quads: number) => void): Node {
  const section = tuples(node, "crossSection", 2, [1, 1, 1, -1, -1, -1, -1, 1, 1, 1]);
  const spine = tuples(node, "spine", 3, [0, 0, 0, 0, 1, 0]) as Vec3[];
  reserve(section.length * spine.length);
  const scales = tuples(node, "scale", 2, [1, 1]);
  const orientations = tuples(node, "orientation", 4, [0, 0, 1, 0]);
  const planes = spinePlanes(spine);
  const rings = spine.map((origin, at) => {
    const [scaleX, scaleZ] = scales[Math.min(at, scales.length - 1)];
    const turn = axisAngle(orientations[Math.min(at, orientations.length - 1)], node.file.radians);
    return section.map(([x, z]) => {
      const local = transformPoint(turn, [x * scaleX, 0, z * scaleZ]);
      return planes[at].reduce((sum, axis, which) => add(sum, times(axis, local[which])), origin);
    });
  });

  const faces = new FaceSet();
  const [us, vs] = [shares(section), shares(spine)];
  for (const [row, ring] of rings.entries()) {
    for (const [column, point] of ring.entries()) faces.addVertex(point, [us[column], vs[row]]);
  }
  faces.addQuads(section.length, spine.length);
  const uvs = capUvs(section).slice(0, distance(section[0], section[section.length - 1]) === 0 ? -1 : undefined);
  const cap = (ring: Vec3[]) => uvs.map((uv, at) => faces.addVertex(ring[at], uv));
  if (flag(node, "beginCap")) faces.addFace(cap(rings[0]).reverse());
  if (flag(node, "endCap")) faces.addFace(cap(rings[rings.length - 1]));
  return faces.toNode(node);
}

function tuples(node: Node, field: string, size: number, fallback: number[]): number[][] {
  const given = numbers(node, field);
  const values = given.length >= size ? given : fallback;
  return Array.from({ length: Math.floor(values.length / size) }, (_, at) => [
    ...values.slice(size * at, size * at + size),
  ]);
}

function distance(a: number[], b: number[]): number {
  return Math.hypot(...a.map((value, axis) => value - b[axis]));
}

/** How far along the path each point is, from 0 to 1. */
function shares(path: number[][]): number[] {
  let total = 0;
  const lengths = path.map((point, at) => {
    total += distance(point, path[Math.max(at - 1, 0)]);
    return total;
  });
  return lengths.map((value) => value / total);
}

function capUvs(section: number[][]): number[][] {
  const extreme = (pick: typeof Math.min) => section.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]);
  const [min, max] = [extreme(Math.min), extreme(Math.max)];
  const size = Math.max(max[0] - min[0], max[1] - min[1]);
  return section.map(([x, z]) => [(x - min[0]) / size, (z - min[1]) / size]);
}

/** The x, y and z axes of the cross-section's plane at each point. Points that coincide share a plane. */
function spinePlanes(spine: Vec3[]): Vec3[][] {
  const points: Vec3[] = [];
  const places = spine.map((point, at) => {
    if (at === 0 || distance(point, spine[at - 1]) > 0) points.push(point);
    return points.length - 1;
  });
  const last = points.length - 1;
  const isClosed = last > 1 && distance(points[0], points[last]) === 0;
  const before = (at: number) => points[at > 0 ? at - 1 : isClosed ? last - 1 : 0];
  const after = (at: number) => points[at < last ? at + 1 : isClosed ? 1 : last];
  const bends = points.map((point, at) => {
    const z = cross(normalize(subtract(after(at), point)), normalize(subtract(before(at), point)));
    return length(z) > STRAIGHT ? normalize(z) : undefined;
  });
  let z = bends.find(Boolean);
  if (!z) return new Array(spine.length).fill(straightPlane(last > 0 ? subtract(points[1], points[0]) : [0, 1, 0]));
  const planes: Vec3[][] = [];
  for (const [at, bend] of bends.entries()) {
    if (bend) z = dot(bend, z) < 0 ? times(bend, -1) : bend;
    const tangent = subtract(after(at), before(at));
    const y = normalize(length(tangent) > 0 ? tangent : subtract(points[at], before(at)));
    planes.push([cross(y, z), y, z]);
  }
  return places.map((place) => planes[place]);
}

/** The shortest turn that takes +y along a straight spine. */
function straightPlane([x, y, z]: Vec3): Vec3[] {
  const axis = x === 0 && z === 0 ? [1, 0, 0] : [z, 0, -x];
  const turn = axisAngle([...axis, Math.atan2(Math.hypot(x, z), y)]);
  return [0, 4, 8].map((at) => [turn[at], turn[at + 1], turn[at + 2]]);
}
