import { IDENTITY, multiply, scaling, translation } from "../scene/matrix.js";
import type { Matrix, Vec3 } from "../scene/model.js";

/** For a mesh up to this many times its own size from the origin, 32 bits still resolve about 1/65,000 of it. */
const FAR = 256;
/** Past this size or its inverse, products of edge lengths leave the range of 32 bits. */
const HUGE = 2 ** 30;

export interface Narrowed {
  positions: Float32Array;
  matrix: Matrix;
}

/**
 * Narrows x, y, z doubles to 32 bits. A mesh that would lose detail is recentred or rescaled first, and `matrix`
 * puts it back. Any other is only rounded, so vertices that two meshes share stay equal.
 */
export function narrowPositions(
  coordinates: ArrayLike<number>,
  positions: Float32Array = new Float32Array(coordinates.length),
): Narrowed {
  const { centre, radius } = measure(coordinates);
  const isFar = centre.some((value) => Math.abs(value) > FAR * 2 * radius);
  const isExtreme = radius > HUGE || (radius > 0 && radius < 1 / HUGE);
  if (!isFar && !isExtreme) {
    for (let at = 0; at < positions.length; at++) positions[at] = coordinates[at];
    return { positions, matrix: IDENTITY };
  }

  const scale = isExtreme ? 2 ** Math.floor(Math.log2(radius)) : 1;
  for (let at = 0; at < positions.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) positions[at + axis] = (coordinates[at + axis] - centre[axis]) / scale;
  }
  return { positions, matrix: multiply(translation(centre), scaling([scale, scale, scale])) };
}

/** Writes the result over the doubles, which saves fresh memory. Each double is read before it is overwritten. */
export function narrowInPlace(coordinates: Float64Array): Narrowed {
  return narrowPositions(coordinates, new Float32Array(coordinates.buffer, coordinates.byteOffset, coordinates.length));
}

/** The centre of the box round the finite coordinates, and half its longest side. */
function measure(coordinates: ArrayLike<number>): { centre: Vec3; radius: number } {
  const centre: Vec3 = [0, 0, 0];
  let radius = 0;
  for (let axis = 0; axis < 3; axis++) {
    let min = Infinity;
    let max = -Infinity;
    for (let at = axis; at < coordinates.length; at += 3) {
      const value = coordinates[at];
      if (value < min && value > -Infinity) min = value;
      if (value > max && value < Infinity) max = value;
    }
    if (min > max) continue;
    centre[axis] = min / 2 + max / 2;
    radius = Math.max(radius, max / 2 - min / 2);
  }
  return { centre, radius };
}
