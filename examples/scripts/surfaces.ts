/** Smooth surfaces, each a grid of rings. */
import type { Vec3 } from "../../server/scene/model.js";
import { add, cross, length, normalize, subtract, times } from "../../server/scene/vector.js";

/** Closed rings of equal length. */
export type Surface = Vec3[][];
/** A corner of a profile: its radius, its height, and how far from it the rounding starts. */
export type Corner = [radius: number, y: number, rounding?: number];

export const steps = (count: number): number[] => Array.from({ length: count + 1 }, (_, i) => i / count);
export const angles = (count: number): number[] =>
  steps(count)
    .slice(1)
    .map((t) => 2 * Math.PI * t);

const mix = (a: Vec3, b: Vec3, t: number): Vec3 => add(times(a, 1 - t), times(b, t));

/** A path in the xy plane through its first and last corners, with a parabola in place of each other one. */
export function rounded(corners: Corner[]): Vec3[] {
  const points = corners.map(([x, y]): Vec3 => [x, y, 0]);
  return points.flatMap((point, i) => {
    if (i === 0 || i === points.length - 1) return [point];
    const rounding = corners[i][2] ?? 0.02;
    const [from, to] = [points[i - 1], points[i + 1]].map((other) =>
      mix(point, other, rounding / length(subtract(other, point))),
    );
    return steps(rounding > 0.1 ? 10 : 4).map((t) => mix(mix(from, point, t), mix(point, to, t), t));
  });
}

/** Turns a profile about the y axis. It faces outward where the profile climbs. */
export function lathe(corners: Corner[], segments = 56, swell = (_angle: number, _y: number) => 1): Surface {
  return rounded(corners).map(([radius, y]) =>
    angles(segments).map((angle): Vec3 => {
      // A ring of no size would have no normals.
      const reach = Math.max(radius, 1e-4) * swell(angle, y);
      return [reach * Math.sin(angle), y, reach * Math.cos(angle)];
    }),
  );
}

export function ball(radius: number, centre: Vec3): Surface {
  return steps(14).map((t) => {
    const [reach, y] = [radius * Math.max(Math.sin(Math.PI * t), 1e-4), -radius * Math.cos(Math.PI * t)];
    return angles(24).map((angle) => add(centre, [reach * Math.sin(angle), y, reach * Math.cos(angle)]));
  });
}

/** A pipe along a path in the xy plane. `radiusAt` takes the share of the path's points that lie behind. */
export function pipe(path: Vec3[], radiusAt: (t: number) => number): Surface {
  return path.map((point, i) => {
    const side = cross(normalize(subtract(path[i + 1] ?? point, path[i - 1] ?? point)), [0, 0, 1]);
    const radius = radiusAt(i / (path.length - 1));
    return angles(20).map((angle) =>
      add(point, add(times(side, radius * Math.sin(angle)), [0, 0, radius * Math.cos(angle)])),
    );
  });
}

/** A short edge weighs more than a long one, so that a flat stretch stays flat beside a rounded corner. */
function tangent(before: Vec3 | undefined, point: Vec3, after: Vec3 | undefined): Vec3 {
  const edges = [before && subtract(point, before), after && subtract(after, point)].filter((edge) => edge) as Vec3[];
  return edges.map((edge) => times(edge, 1 / length(edge) ** 2)).reduce(add);
}

export function triangulate(rings: Surface): { positions: number[]; normals: number[]; indices: number[] } {
  const size = rings[0].length;
  const normals = rings.flatMap((ring, row) =>
    ring.flatMap((point, i) => {
      const around = tangent(ring.at(i - 1), point, ring[(i + 1) % size]);
      return normalize(cross(around, tangent(rings[row - 1]?.[i], point, rings[row + 1]?.[i])));
    }),
  );
  const indices = rings.slice(1).flatMap((ring, row) =>
    ring.flatMap((_, i) => {
      const [a, b] = [row * size + i, row * size + ((i + 1) % size)];
      return [a, b, b + size, a, b + size, a + size];
    }),
  );
  return { positions: rings.flat(2), normals, indices };
}
