// A second opinion on the renderer: every ray against every triangle, in doubles, sharing no code with it.

import { Pixels } from "../support/pixels.js";
import { type Ray, type View, viewOf } from "./camera.js";
import { resolve, samplePattern } from "./film.js";
import { illuminate } from "./lighting.js";
import type { Scene } from "./scene.js";
import { type Triangle, worldTriangles } from "./triangles.js";
import { combine, cross, dot, mean, scale, subtract, unit, type Vec } from "./vector.js";

/** Where a ray meets a triangle's plane (Möller and Trumbore). */
function intersect({ origin, direction }: Ray, { corners: [a, b, c] }: Triangle) {
  const ab = subtract(b, a);
  const ac = subtract(c, a);
  const offset = subtract(origin, a);
  const p = cross(direction, ac);
  const q = cross(offset, ab);
  const determinant = dot(ab, p);
  const u = dot(offset, p) / determinant;
  const v = dot(direction, q) / determinant;
  return { depth: dot(ac, q) / determinant, weights: [1 - u - v, u, v] };
}

const seesBack = (ray: Ray, triangle: Triangle) => dot(ray.direction, triangle.normal) > 0;

function nearest(ray: Ray, triangles: Triangle[], { near = 0, far = Infinity }: Scene["camera"]) {
  let found: Triangle | undefined;
  let limit = far;
  for (const triangle of triangles) {
    if (triangle.material.side === "front" && seesBack(ray, triangle)) continue;
    const { depth, weights } = intersect(ray, triangle);
    if (depth > near && depth < limit && Math.min(...weights) >= 0) [found, limit] = [triangle, depth];
  }
  return found;
}

function shade(ray: Ray, triangle: Triangle, scene: Scene, view: View): Vec {
  const { corners, normals, colors, material } = triangle;
  const facing = seesBack(ray, triangle) ? -1 : 1;
  const lit = (point: Vec, normal: Vec, tint: Vec) =>
    illuminate(material, { point, N: scale(unit(normal), facing), V: view.towardsEye(point), tint }, scene.lights);

  if (scene.shading === "flat") return lit(mean(corners), triangle.normal, mean(colors));
  const { weights } = intersect(ray, triangle);
  if (scene.shading === "gouraud") {
    const atCorners = corners.map((corner, k) => lit(corner, normals[k], colors[k]));
    return combine(atCorners, weights);
  }
  return lit(combine(corners, weights), combine(normals, weights), combine(colors, weights));
}

/** Draws a scene. Within a sub-pixel, each triangle is shaded once, at the centroid of the samples that see it. */
export function raycast(scene: Scene): Pixels {
  const view = viewOf(scene);
  const triangles = scene.objects.flatMap((object) => worldTriangles(object, scene.creaseAngle));
  const background = scene.background ? [...scene.background, 1].slice(0, 4) : [0, 0, 0, 0];
  const pattern = samplePattern(scene.samples ?? 4);

  const subPixel = (points: Vec[]): Vec[] => {
    const seen = points.map(([x, y]) => nearest(view.ray(x, y), triangles, scene.camera));
    return seen.map((triangle) => {
      if (!triangle) return background;
      const [x, y] = mean(points.filter((_, k) => seen[k] === triangle));
      return [...shade(view.ray(x, y), triangle, scene, view), 1];
    });
  };

  const pixels = new Pixels(scene.width, scene.height);
  for (const [x, y] of pixels.where(() => true)) {
    const samples = pattern.flatMap((offsets) => subPixel(offsets.map(([dx, dy]) => [x + dx, y + dy, 0])));
    pixels.set(x, y, resolve(samples, scene.transfer));
  }
  return pixels;
}
