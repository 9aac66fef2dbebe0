/** Surfaces of revolution round +y. */

import { sinCos } from "../../scene/matrix.js";
import type { Polygons } from "./polygons.js";

/** A point of a profile, and the circle that it sweeps. */
export interface Ring {
  radius: number;
  y: number;
  /** Of unit length: the parts away from the axis and along it. */
  normal: [outward: number, up: number];
}

/** Sweeps a profile that has the outside on its right, as when it runs up the side of a solid. */
export function addWall(polygons: Polygons, profile: Ring[], segments: number): void {
  const rings = profile.map((ring) => addRing(polygons, ring, segments));
  for (let level = 1; level < profile.length; level++) {
    const [lower, upper] = [rings[level - 1], rings[level]];
    for (let step = 0; step < segments; step++) {
      const next = (step + 1) % segments;
      if (profile[level - 1].radius === 0) polygons.addPolygon([lower[step], upper[next], upper[step]]);
      else if (profile[level].radius === 0) polygons.addPolygon([lower[step], lower[next], upper[step]]);
      else polygons.addPolygon([lower[step], lower[next], upper[next], upper[step]]);
    }
  }
}

/** One flat polygon that faces up above the origin and down below it. */
export function addCap(polygons: Polygons, radius: number, y: number, segments: number): void {
  const outline = addRing(polygons, { radius, y, normal: [0, y > 0 ? 1 : -1] }, segments);
  polygons.addPolygon(y > 0 ? outline : outline.reverse());
}

/** On the axis, each vertex serves one triangle, and takes the normal at the middle of it. */
function addRing(polygons: Polygons, { radius, y, normal: [outward, up] }: Ring, segments: number): number[] {
  return Array.from({ length: segments }, (_, step) => {
    const [sin, cos] = sinCos((360 * (radius === 0 ? step + 0.5 : step)) / segments);
    return polygons.addVertex([radius * sin, y, radius * cos], [outward * sin, up, outward * cos]);
  });
}
