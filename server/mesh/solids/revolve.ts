/** Surfaces of revolution round +y. */

import { sinCos } from "../../scene/matrix.js";
import type { Vec3 } from "../../scene/model.js";
import { faceUv } from "./flat.js";
import type { Polygons } from "./polygons.js";

/** A point of a profile, and the circle that it sweeps. */
export interface ProfilePoint {
  radius: number;
  y: number;
  /** Of unit length: the parts away from the axis and along it. */
  normal: [outward: number, up: number];
  /** How far down the image it lies. */
  v: number;
}

/** Sweeps a profile that has the outside on its right, as when it runs up the side of a solid. */
export function addWall(polygons: Polygons, profile: ProfilePoint[], segments: number): void {
  const circles = profile.map((point) => addCircle(polygons, point, segments));
  for (let level = 1; level < profile.length; level++) {
    const [lower, upper] = [circles[level - 1], circles[level]];
    for (let step = 0; step < segments; step++) {
      const next = step + 1;
      if (profile[level - 1].radius === 0) polygons.addPolygon([lower[step], upper[next], upper[step]]);
      else if (profile[level].radius === 0) polygons.addPolygon([lower[step], lower[next], upper[step]]);
      else polygons.addPolygon([lower[step], lower[next], upper[next], upper[step]]);
    }
  }
}

/** One flat polygon that faces up above the origin and down below it. */
export function addCap(polygons: Polygons, radius: number, y: number, segments: number): void {
  const sign = y > 0 ? 1 : -1;
  const outline = Array.from({ length: segments }, (_, step) => {
    const [sin, cos] = sinCos((360 * step) / segments);
    return polygons.addVertex([radius * sin, y, radius * cos], [0, sign, 0], faceUv([sin / 2, 0, cos / 2], 1, sign));
  });
  polygons.addPolygon(y > 0 ? outline : outline.reverse());
}

/**
 * Adds the circle of vertices that a profile point sweeps. The texture seam is at the back, where the first and last
 * vertices coincide. On the axis, each vertex belongs to one triangle, and takes the normal at that triangle's middle.
 */
function addCircle(
  polygons: Polygons,
  { radius, y, normal: [outward, up], v }: ProfilePoint,
  segments: number,
): number[] {
  const back = Math.ceil(segments / 2);
  return Array.from({ length: radius === 0 ? segments : segments + 1 }, (_, index) => {
    const step = radius === 0 ? index + 0.5 : index;
    const [sin, cos] = sinCos((360 * ((back + step) % segments)) / segments);
    const normal: Vec3 = [outward * sin, up, outward * cos];
    return polygons.addVertex([radius * sin, y, radius * cos], normal, [step / segments, v]);
  });
}
