import { FaceList } from "../../server/mesh/face-list.js";
import { triangulate } from "../../server/mesh/triangulate/index.js";

export const noLimit = () => {};
export const range = (count, make) => Array.from({ length: count }, (_, at) => make(at));
export const area = ([a, b, c]) => ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
export const sidesOf = (ring) => ring.map((point, at) => [point, ring[(at + 1) % ring.length]]);
export const pointOf = (mesh, vertex) => [...mesh.positions.subarray(3 * vertex, 3 * vertex + 3)];

/** Each face is a list of rings of points. No vertex is shared. */
export function meshOf(faces, attributes = {}) {
  const list = new FaceList();
  const positions = [];
  for (const rings of faces) {
    for (const ring of rings) list.addRing(ring.map(([x, y, z = 0]) => positions.push(x, y, z) / 3 - 1));
    list.endFace();
  }
  return triangulate({ positions: new Float32Array(positions), ...attributes }, list, noLimit);
}

export function trianglesOf(mesh) {
  return range(mesh.indices.length / 3, (at) => range(3, (corner) => pointOf(mesh, mesh.indices[3 * at + corner])));
}

/** The sides of triangles that no other triangle runs back along. */
export function openSides(mesh) {
  const sides = trianglesOf(mesh).flatMap(sidesOf);
  const keys = new Set(sides.map(String));
  return sides.filter(([from, to]) => !keys.has(String([to, from])));
}
