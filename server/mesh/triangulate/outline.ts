/** A face laid flat in its own plane. */
import type { Vec3 } from "../../scene/model.js";
import { add, cross, dot, length, subtract, times } from "../../scene/vector.js";

/** A triangle whose height is under this fraction of its length counts as degenerate. */
export const SLIVER = 1e-6;

/** Below this share of the area swept from its first corner, an outline's signed area does not fix its plane. */
const CANCELLED = 0.1;

/** Each array has an item for each corner. Counter-clockwise here is the way that the face's outline is wound. */
export interface Outline {
  vertices: number[];
  x: number[];
  y: number[];
  /** The corner that follows in the same ring. */
  next: number[];
}

/** Twice a triangle's area: positive if it is counter-clockwise. */
export function turn({ x, y }: Outline, a: number, b: number, c: number): number {
  return (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
}

export function squaredDistance({ x, y }: Outline, a: number, b: number): number {
  return (x[b] - x[a]) ** 2 + (y[b] - y[a]) ** 2;
}

/** Orders corners by x, then y. */
export function compare({ x, y }: Outline, a: number, b: number): number {
  return x[a] - x[b] || y[a] - y[b];
}

/** The rings, less each corner that stands where the next does, and less the rings that this empties. */
export function withoutRepeats(p: Float32Array, corners: Uint32Array, ringStarts: Uint32Array): number[][] {
  const rings: number[][] = [];
  for (let index = 1; index < ringStarts.length; index++) {
    const [start, end] = [ringStarts[index - 1], ringStarts[index]];
    const ring: number[] = [];
    for (let at = start; at < end; at++) {
      const a = 3 * corners[at];
      const b = 3 * corners[at + 1 < end ? at + 1 : start];
      if (p[a] !== p[b] || p[a + 1] !== p[b + 1] || p[a + 2] !== p[b + 2]) ring.push(corners[at]);
    }
    if (ring.length >= 3) rings.push(ring);
  }
  return rings;
}

/** Projects along the face's normal onto the nearest axis plane, which is exact for a face that lies in one. */
export function flatten(positions: Float32Array, rings: number[][]): Outline | undefined {
  const point = (vertex: number): Vec3 => [positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]];
  const points = rings.map((ring) => ring.map((vertex) => subtract(point(vertex), point(rings[0][0]))));
  const normals = points.map(planeNormal);
  // A degenerate outline has no plane, so another ring gives it.
  const largest = normals.reduce((most, each) => Math.max(most, length(each)), 0);
  const normal = normals.find((each) => length(each) > 10 * SLIVER * largest);
  if (!normal) return undefined;

  const sizes = normal.map(Math.abs);
  const w = sizes.indexOf(Math.max(...sizes));
  const u = (w + (normal[w] > 0 ? 1 : 2)) % 3;
  const v = 3 - u - w;
  const outline: Outline = { vertices: [], x: [], y: [], next: [] };
  for (const [index, ring] of points.entries()) {
    const start = outline.next.length;
    ring.forEach((corner, at) => {
      outline.vertices.push(rings[index][at]);
      outline.x.push(corner[u] - (corner[w] * normal[u]) / normal[w]);
      outline.y.push(corner[v] - (corner[w] * normal[v]) / normal[w]);
      outline.next.push(start + ((at + 1) % ring.length));
    });
  }
  return outline;
}

/** Newell's normal. Where that cancels, as in a bow-tie, its terms are all turned one way before they are summed. */
function planeNormal(ring: Vec3[]): Vec3 {
  let signed: Vec3 = [0, 0, 0];
  let aligned: Vec3 = [0, 0, 0];
  for (let at = 2; at < ring.length; at++) {
    const term = cross(subtract(ring[at - 1], ring[0]), subtract(ring[at], ring[0]));
    signed = add(signed, term);
    aligned = dot(aligned, term) < 0 ? subtract(aligned, term) : add(aligned, term);
  }
  if (length(signed) > CANCELLED * length(aligned)) return signed;
  return dot(signed, aligned) < 0 ? times(aligned, -1) : aligned;
}

/** How often the rings turn back along x. A convex ring does so twice. */
export function countReversals(outline: Outline): number {
  const { next } = outline;
  const goesRight = (corner: number) => compare(outline, corner, next[corner]) < 0;
  return next.reduce((sum, to, from) => sum + Number(goesRight(from) !== goesRight(to)), 0);
}

/** Whether it is strictly convex. A pentagram also turns left at every corner, but it goes round twice. */
export function isConvex(outline: Outline): boolean {
  const { next } = outline;
  const turnsLeft = (b: number, a: number) =>
    turn(outline, a, b, next[b]) > SLIVER * squaredDistance(outline, a, next[b]);
  return next.every(turnsLeft) && countReversals(outline) === 2;
}
