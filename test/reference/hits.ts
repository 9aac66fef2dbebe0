import type { Ray } from "./camera.js";
import { contains, type Polygon } from "./polygons.js";
import { add, dot, scale, type Vec } from "./vector.js";

/** Where a ray meets a polygon's plane. */
const depthOf = ({ origin, direction }: Ray, { corners, normal }: Polygon): number =>
  (dot(normal, corners[0]) - dot(normal, origin)) / dot(normal, direction);

const along = ({ origin, direction }: Ray, depth: number): Vec => add(origin, scale(direction, depth));

export const pointOn = (ray: Ray, polygon: Polygon): Vec => along(ray, depthOf(ray, polygon));
export const seesBack = (ray: Ray, polygon: Polygon): boolean => dot(ray.direction, polygon.normal) > 0;

/** Every polygon that the ray passes through between two depths. */
export const crossed = (ray: Ray, polygons: Polygon[], near: number, far: number): Polygon[] =>
  polygons.filter((polygon) => {
    const depth = depthOf(ray, polygon);
    return depth > near && depth < far && contains(polygon, along(ray, depth));
  });

export const nearest = (ray: Ray, polygons: Polygon[], near = 0, far = Infinity): Polygon | undefined =>
  crossed(ray, polygons, near, far)
    .filter((polygon) => !(polygon.material.side === "front" && seesBack(ray, polygon)))
    .sort((a, b) => depthOf(ray, a) - depthOf(ray, b))[0];
