import type { Material, Mesh, Scene, SceneObject } from "../reference/scene.js";
import type { Vec } from "../reference/vector.js";

export const unlit = (color = [1, 1, 1]): Material => ({ type: "unlit", color });

/** A convex polygon, as a fan about its first corner. */
export function polygon(...corners: Vec[]): Mesh {
  const indices = corners.slice(2).flatMap((_, i) => [0, i + 1, i + 2]);
  return { type: "mesh", positions: corners.flat(), indices };
}

/** In the plane z = 0, facing +z. */
export const square = (half = 1): Mesh =>
  polygon([-half, -half, 0], [half, -half, 0], [half, half, 0], [-half, half, 0]);

/** In the plane y = 0, facing +y. */
export const floor = (half: number): Mesh =>
  polygon([-half, 0, half], [half, 0, half], [half, 0, -half], [-half, 0, -half]);

/** From −1 to 1, on eight shared vertices. */
export function cube(): Mesh {
  const positions = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((i) => [1, 2, 4].map((bit) => (i & bit ? 1 : -1)));
  const sides = [
    [0, 4, 6, 2],
    [1, 3, 7, 5],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 2, 3, 1],
    [4, 5, 7, 6],
  ];
  return { type: "mesh", positions, indices: sides.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]) };
}

/** A closed unit sphere with no normals. */
export function globe(meridians: number, bands: number): Mesh {
  const positions = [0, 1, 0, 0, -1, 0];
  const indices: number[] = [];
  const vertex = (ring: number, i: number) =>
    ring === 0 ? 0 : ring === bands ? 1 : 2 + (ring - 1) * meridians + (i % meridians);
  for (let ring = 0; ring < bands; ring++) {
    for (let i = 0; i < meridians; i++) {
      const [down, round] = [(Math.PI * ring) / bands, (2 * Math.PI * i) / meridians];
      if (ring > 0) {
        positions.push(Math.sin(down) * Math.sin(round), Math.cos(down), Math.sin(down) * Math.cos(round));
        indices.push(vertex(ring, i), vertex(ring + 1, i + 1), vertex(ring, i + 1));
      }
      if (ring < bands - 1) indices.push(vertex(ring, i), vertex(ring + 1, i), vertex(ring + 1, i + 1));
    }
  }
  return { type: "mesh", positions, indices };
}

/** Corners round a circle in the plane z = 0, counter-clockwise from the top. A `stride` of 2 on 5 draws a star. */
export const ring = (count: number, radius = 1, stride = 1): Vec[] =>
  Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * i * stride) / count;
    return [-radius * Math.sin(angle), radius * Math.cos(angle), 0];
  });

/** One face: an outline and its holes. */
export function face(...outlines: Vec[][]): Mesh {
  let next = 0;
  const rings = outlines.map((outline) => outline.map(() => next++));
  return { type: "mesh", positions: outlines.flat(2), faces: [rings.length > 1 ? rings : rings[0]] };
}

/** A convex polygon for `canvas`, with corners in pixels from the top left. */
export const patch = (corners: number[][], color?: Vec, z = 0): SceneObject => ({
  geometry: polygon(...corners.map(([x, y]) => [x, -y, z])),
  material: unlit(color),
});

export const rectangle = (left: number, top: number, right: number, bottom: number): number[][] => [
  [left, top],
  [left, bottom],
  [right, bottom],
  [right, top],
];

/** A scene in which one unit is one pixel, with one sample a pixel and linear output. */
export function canvas(width: number, height: number, objects: SceneObject[]): Scene {
  const [x, y] = [width / 2, -height / 2];
  const camera = { type: "orthographic" as const, position: [x, y, 10], target: [x, y, 0], height };
  return { width, height, samples: 1, transfer: "linear", camera, lights: [], objects };
}
