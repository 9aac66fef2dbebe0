import { withWorkspace } from "../parsing/kernels.js";
import { IDENTITY, multiply, scaling, translation } from "../scene/matrix.js";
import type { Matrix, Vec3 } from "../scene/model.js";

/** For a mesh up to this many times its own size from the origin, 32 bits still resolve about 1/65,000 of it. */
const FAR = 256;
/** Past this size or its inverse, products of edge lengths leave the range of 32 bits. */
export const HUGE = 2 ** 30;

/** Coordinates are copied this many at a time, which the cache holds. */
const PIECE = 3 * 2048;

/** A plain array or a typed one. */
type Coordinates = ArrayLike<number> & {
  slice(start: number, end: number): ArrayLike<number>;
  subarray?(start: number, end: number): ArrayLike<number>;
};

export interface Narrowed {
  positions: Float32Array;
  matrix: Matrix;
}

/**
 * Narrows x, y, z doubles to 32 bits. A mesh that would lose detail is recentred or rescaled first, and `matrix`
 * puts it back. Any other is only rounded, so vertices that two meshes share stay equal.
 */
export function narrowPositions(
  coordinates: Coordinates,
  positions: Float32Array = new Float32Array(coordinates.length),
): Narrowed {
  const { centre, radius } = measure(coordinates);
  const isFar = centre.some((value) => Math.abs(value) > FAR * 2 * radius);
  const isExtreme = radius > HUGE || (radius > 0 && radius < 1 / HUGE);
  if (!isFar && !isExtreme) {
    for (let at = 0; at < positions.length; at += PIECE) positions.set(pieceAt(coordinates, at), at);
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
function measure(coordinates: Coordinates): { centre: Vec3; radius: number } {
  const box = finiteBox(coordinates);
  const centre: Vec3 = [0, 0, 0];
  let radius = 0;
  for (let axis = 0; axis < 3; axis++) {
    const [min, max] = [box[axis], box[3 + axis]];
    if (min > max) continue;
    centre[axis] = min / 2 + max / 2;
    radius = Math.max(radius, max / 2 - min / 2);
  }
  return { centre, radius };
}

/** The least x, y and z, and then the greatest. */
function finiteBox(coordinates: Coordinates): number[] {
  return withWorkspace((space) => {
    const [box, points] = [6, PIECE].map((length) => space.allocate(8 * length));
    const doubles = new Float64Array(space.bytes.buffer);
    doubles.set([Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity], box / 8);
    for (let at = 0; at < coordinates.length; at += PIECE) {
      const piece = pieceAt(coordinates, at);
      doubles.set(piece, points / 8);
      space.kernels.widenBox(box, points, piece.length / 3);
    }
    return Array.from(doubles.subarray(box / 8, box / 8 + 6));
  });
}

function pieceAt(coordinates: Coordinates, at: number): ArrayLike<number> {
  return coordinates.subarray?.(at, at + PIECE) ?? coordinates.slice(at, at + PIECE);
}
