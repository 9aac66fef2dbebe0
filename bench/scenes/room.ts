import type { Mesh } from "./knot.js";

const HALF_SIZE = [1, 1, 1.5];

/** Each wall's inward normal, then two axes along it whose cross product is that normal. */
const WALLS = [
  [
    [0, 0, 1],
    [1, 0, 0],
    [0, 1, 0],
  ],
  [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  [
    [-1, 0, 0],
    [0, 0, 1],
    [0, 1, 0],
  ],
  [
    [0, 1, 0],
    [0, 0, 1],
    [1, 0, 0],
  ],
  [
    [0, -1, 0],
    [1, 0, 0],
    [0, 0, 1],
  ],
];

const CORNERS = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];

/** A box that is open toward the plain scene's camera: ten triangles that fill the picture. */
export function room(): Mesh {
  const positions = WALLS.flatMap(([normal, u, v]) =>
    CORNERS.flatMap(([s, t]) => HALF_SIZE.map((half, k) => half * (s * u[k] + t * v[k] - normal[k]))),
  );
  return {
    positions: new Float32Array(positions),
    normals: new Float32Array(WALLS.flatMap(([normal]) => CORNERS.flatMap(() => normal))),
    indices: new Uint32Array(WALLS.flatMap((_, wall) => [0, 1, 2, 0, 2, 3].map((corner) => 4 * wall + corner))),
  };
}
