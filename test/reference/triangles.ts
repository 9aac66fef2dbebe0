import type { Material, SceneObject, Transform } from "./scene.js";
import { add, combine, cross, dot, multiply, radians, scale, subtract, sum, unit, type Vec } from "./vector.js";

/** In world space. `normal` points out of the front. */
export interface Triangle {
  corners: Vec[];
  normals: Vec[];
  colors: Vec[];
  normal: Vec;
  material: Material;
}

function rotate(vector: Vec, degrees: number, axis: number): Vec {
  const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
  const [cos, sin] = [Math.cos(radians(degrees)), Math.sin(radians(degrees))];
  return vector.with(i, cos * vector[i] - sin * vector[j]).with(j, sin * vector[i] + cos * vector[j]);
}

/** Where the x, y and z axes and the origin go. */
function columns({ matrix, position = [0, 0, 0], rotation = [0, 0, 0], scale: size = 1 }: Transform): Vec[] {
  if (matrix) return [0, 4, 8, 12].map((start) => matrix.slice(start, start + 3));
  const sizes = typeof size === "number" ? [size, size, size] : size;
  const axes = [0, 1, 2].map((k) => rotation.reduce(rotate, multiply([0, 0, 0].with(k, 1), sizes)));
  return [...axes, position];
}

const triples = (flat: number[]): Vec[] =>
  Array.from({ length: flat.length / 3 }, (_, i) => flat.slice(3 * i, 3 * i + 3));

/** For each corner of each face, the sum of the normals at its position that lie within the crease angle. */
function creasedNormals(faces: Vec[][], faceNormals: Vec[], creaseAngle: number): Vec[][] {
  const meeting = new Map<string, Vec[]>();
  for (const [f, corners] of faces.entries()) {
    for (const key of corners.map(String)) meeting.set(key, [...(meeting.get(key) ?? []), faceNormals[f]]);
  }
  const least = Math.cos(radians(creaseAngle)) - 1e-12;
  return faces.map((corners, f) =>
    corners.map((corner) => sum(meeting.get(String(corner))?.filter((n) => dot(n, faceNormals[f]) >= least) ?? [])),
  );
}

export function worldTriangles({ geometry, material = {}, transform = {} }: SceneObject, creaseAngle = 30): Triangle[] {
  const indices = triples(geometry.indices ?? triples(geometry.positions).map((_, i) => i));
  const atCorners = (flat: number[]) => indices.map((face) => face.map((i) => flat.slice(3 * i, 3 * i + 3)));
  const faces = atCorners(geometry.positions);
  const faceNormals = faces.map(([a, b, c]) => unit(cross(subtract(b, a), subtract(c, a))));
  const normals = geometry.normals
    ? atCorners(geometry.normals)
    : creasedNormals(faces, faceNormals, geometry.creaseAngle ?? creaseAngle);
  const colors = atCorners(geometry.colors ?? geometry.positions.map(() => 1));

  const [x, y, z, origin] = columns(transform);
  const inverseTranspose = [cross(y, z), cross(z, x), cross(x, y)].map((c) => scale(c, 1 / dot(x, cross(y, z))));
  const turn = (normal: Vec) => unit(combine(inverseTranspose, normal));
  return faces.map((corners, f) => ({
    corners: corners.map((corner) => add(combine([x, y, z], corner), origin)),
    normals: normals[f].map(turn),
    colors: colors[f],
    normal: turn(faceNormals[f]),
    material,
  }));
}
