import { cornerNormals, faceNormal, type Rings } from "./normals.js";
import type { Material, Mesh, SceneObject } from "./scene.js";
import { placing } from "./transform.js";
import { cross, dot, subtract, type Vec } from "./vector.js";

/** Planar, in world space, and never triangulated. `normal` points out of the front. */
export interface Polygon {
  rings: Rings;
  corners: Vec[];
  normals: Vec[];
  colors: Vec[];
  normal: Vec;
  /** The two coordinates that show it largest. */
  axes: number[];
  material: Material;
}

const triples = (flat: number[]): Vec[] =>
  Array.from({ length: flat.length / 3 }, (_, i) => flat.slice(3 * i, 3 * i + 3));

function indexRings({ faces, indices, positions }: Mesh): number[][][] {
  const listed = faces ?? triples(indices ?? triples(positions).map((_, i) => i));
  return listed.map((face) => (Array.isArray(face[0]) ? face : [face]) as number[][]);
}

export function worldPolygons({ geometry, material = {}, transform = {} }: SceneObject, creaseAngle = 30): Polygon[] {
  const indices = indexRings(geometry);
  const pick = (flat: number[], list: number[]) => list.map((i) => flat.slice(3 * i, 3 * i + 3));
  const atCorners = (flat: number[]) => indices.map((rings) => pick(flat, rings.flat()));
  const faces = indices.map((rings) => rings.map((ring) => pick(geometry.positions, ring)));
  const sharpEdges = (geometry.sharpEdges ?? []).map((edge) => pick(geometry.positions, edge));
  const normals = geometry.normals
    ? atCorners(geometry.normals)
    : cornerNormals(faces, geometry.creaseAngle ?? creaseAngle, sharpEdges);
  const colors = atCorners(geometry.colors ?? geometry.positions.map(() => 1));

  const { move, turn } = placing(transform);
  return faces.map((face, f) => {
    const rings = face.map((ring) => ring.map(move));
    const normal = turn(faceNormal(face));
    const axes = [0, 1, 2].sort((a, b) => Math.abs(normal[a]) - Math.abs(normal[b])).slice(0, 2);
    return { rings, corners: rings.flat(), normals: normals[f].map(turn), colors: colors[f], normal, axes, material };
  });
}

/** The odd-parity rule, for a point in the polygon's plane. */
export function contains({ rings, axes: [x, y] }: Polygon, point: Vec): boolean {
  let inside = false;
  for (const ring of rings) {
    let from = ring[ring.length - 1];
    for (const to of ring) {
      const share = (point[y] - from[y]) / (to[y] - from[y]);
      if (from[y] > point[y] !== to[y] > point[y] && point[x] < from[x] + share * (to[x] - from[x])) inside = !inside;
      from = to;
    }
  }
  return inside;
}

/**
 * A point's barycentrics over the first three corners. A larger polygon has one right interpolation only where its
 * corner values are linear in position, and then any three corners give it.
 */
export function weightsAt({ corners: [a, b, c], normal }: Polygon, point: Vec): Vec {
  const area = (p: Vec, q: Vec, r: Vec) => dot(normal, cross(subtract(q, p), subtract(r, p)));
  return [area(point, b, c), area(a, point, c), area(a, b, point)].map((part) => part / area(a, b, c));
}
