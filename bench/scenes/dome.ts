import type { Mesh } from "./knot.js";

const CELLS = 8;
const HALF_WIDTH = 1.5;
const RADIUS = 3;

/** A square piece of a sphere, in 128 large triangles that fill the plain scene's picture. */
export function dome(): Mesh {
  const steps = Array.from({ length: CELLS + 1 }, (_, i) => HALF_WIDTH * ((2 * i) / CELLS - 1));
  const fromCentre = steps.flatMap((y) => steps.map((x) => [x, y, Math.sqrt(RADIUS ** 2 - x * x - y * y)]));
  const cells = Array.from({ length: CELLS ** 2 }, (_, cell) => {
    const low = cell + Math.floor(cell / CELLS);
    const high = low + CELLS + 1;
    return [low, low + 1, high + 1, low, high + 1, high];
  });
  return {
    positions: new Float32Array(fromCentre.flatMap(([x, y, z]) => [x, y, z - RADIUS])),
    normals: new Float32Array(fromCentre.flat().map((value) => value / RADIUS)),
    indices: new Uint32Array(cells.flat()),
  };
}
