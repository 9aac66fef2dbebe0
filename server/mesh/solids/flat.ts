import type { Vec3 } from "../../scene/model.js";
import type { Polygons, Primitive, Uv } from "./polygons.js";

export const box: Primitive<{ size: Vec3; segments: number }> = {
  triangleCount: ({ segments }) => 12 * segments ** 2,
  build(polygons, { size, segments }) {
    for (const axis of [0, 1, 2]) {
      for (const sign of [1, -1]) addFace(polygons, size, segments, axis, sign);
    }
  },
};

export const plane: Primitive<{ size: [number, number]; segments: number }> = {
  triangleCount: ({ segments }) => 2 * segments ** 2,
  build: (polygons, { size: [x, z], segments }) => addFace(polygons, [x, 0, z], segments, 1, 1),
};

/** The whole image on each face, unmirrored from outside and upright on the sides. x, y and z run from −½ to ½. */
export function faceUv([x, y, z]: Vec3, axis: number, sign: number): Uv {
  if (axis === 1) return [0.5 + x, 0.5 + sign * z];
  return [0.5 + sign * (axis === 0 ? -z : x), 0.5 - y];
}

/** A grid of quads on the side of a box that faces along `axis`, in the direction of `sign`. */
function addFace(polygons: Polygons, size: Vec3, segments: number, axis: number, sign: number): void {
  const across = (axis + (sign > 0 ? 1 : 2)) % 3;
  const along = 3 - axis - across;
  const normal: Vec3 = [0, 0, 0];
  normal[axis] = sign;
  const unitPosition: Vec3 = [0, 0, 0];
  const position: Vec3 = [0, 0, 0];
  position[axis] = (sign * size[axis]) / 2;
  for (let row = 0; row <= segments; row++) {
    for (let column = 0; column <= segments; column++) {
      unitPosition[across] = column / segments - 0.5;
      unitPosition[along] = row / segments - 0.5;
      position[across] = size[across] * unitPosition[across];
      position[along] = size[along] * unitPosition[along];
      const vertex = polygons.addVertex(position, normal, faceUv(unitPosition, axis, sign));
      const below = vertex - (segments + 1);
      if (row > 0 && column > 0) polygons.addPolygon([below - 1, below, vertex, vertex - 1]);
    }
  }
}
