import earcut from "earcut";

export type Point = [x: number, y: number, z: number];
export type Triangle = Point[];
/** A closed, level outline that runs counter-clockwise seen from above. */
export type Loop = Point[];

export const polar = (radius: number, angle: number, z: number): Point => [
  radius * Math.cos(angle),
  radius * Math.sin(angle),
  z,
];

export const circle = (radius: number, z: number, segments: number): Loop =>
  Array.from({ length: segments }, (_, i) => polar(radius, (2 * Math.PI * i) / segments, z));

/** Joins loops of equal length. It faces outward where they climb, and inward where they descend. */
export function wall(loops: Loop[]): Triangle[] {
  return loops.slice(1).flatMap((to, level) =>
    loops[level].flatMap((corner, i, from) => {
      const next = (i + 1) % from.length;
      return [
        [corner, from[next], to[next]],
        [corner, to[next], to[i]],
      ];
    }),
  );
}

function normal([a, b, c]: Triangle): number[] {
  const [u, v] = [b, c].map((corner) => corner.map((value, k) => value - a[k]));
  const product = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  return product.map((value) => value / Math.hypot(...product));
}

/** A level face with holes. */
export function cap(facing: "up" | "down", outline: Loop, holes: Loop[]): Triangle[] {
  const points = [outline, ...holes].flat();
  const starts = holes.map((hole) => points.indexOf(hole[0]));
  const indices = earcut(points.flat(), starts, 3);
  return Array.from({ length: indices.length / 3 }, (_, t) => {
    const triangle = indices.slice(3 * t, 3 * t + 3).map((i) => points[i]);
    return normal(triangle)[2] > 0 === (facing === "up") ? triangle : triangle.reverse();
  });
}

export function binaryStl(title: string, triangles: Triangle[]): Uint8Array {
  const header = Buffer.alloc(84);
  header.write(title, 0, 80);
  header.writeUInt32LE(triangles.length, 80);
  const facets = triangles.map((triangle) => {
    const facet = Buffer.alloc(50);
    for (const [k, value] of [normal(triangle), ...triangle].flat().entries()) facet.writeFloatLE(value, 4 * k);
    return facet;
  });
  return Buffer.concat([header, ...facets]);
}
