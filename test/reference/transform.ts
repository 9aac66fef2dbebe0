import type { Transform } from "./scene.js";
import { add, combine, cross, dot, multiply, radians, scale, unit, type Vec } from "./vector.js";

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

/** Takes points and normals into world space. */
export function placing(transform: Transform): { move(point: Vec): Vec; turn(normal: Vec): Vec } {
  const [x, y, z, origin] = columns(transform);
  const inverseTranspose = [cross(y, z), cross(z, x), cross(x, y)].map((c) => scale(c, 1 / dot(x, cross(y, z))));
  return {
    move: (point) => add(combine([x, y, z], point), origin),
    turn: (normal) => unit(combine(inverseTranspose, normal)),
  };
}
