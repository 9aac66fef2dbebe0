// A second opinion on the renderer: every ray against every polygon, in doubles, sharing no code with it.

import { Pixels } from "../support/pixels.js";
import { viewOf } from "./camera.js";
import { resolve, samplePattern } from "./film.js";
import { nearest } from "./hits.js";
import { worldPolygons } from "./polygons.js";
import type { Scene } from "./scene.js";
import { Tracer } from "./tracer.js";
import { mean, type Vec } from "./vector.js";

/**
 * Draws a scene. The ray tracer, and any engine with shadows, shades every sample. Otherwise a polygon is shaded once
 * in a sub-pixel, at the centroid of the samples that see it.
 */
export function raycast(scene: Scene): Pixels {
  const view = viewOf(scene);
  const polygons = scene.objects.flatMap((object) => worldPolygons(object, scene.creaseAngle));
  const tracer = new Tracer(scene, polygons);
  const everySample = tracer.shadows || scene.engine === "raytrace";
  const background = scene.background ? [...scene.background, 1].slice(0, 4) : [0, 0, 0, 0];
  const pattern = samplePattern(scene.samples ?? 4);

  const subPixel = (points: Vec[]): Vec[] => {
    const seen = points.map(([x, y]) => nearest(view.ray(x, y), polygons, scene.camera.near, scene.camera.far));
    return seen.map((polygon, sample) => {
      if (!polygon) return background;
      const [x, y] = everySample ? points[sample] : mean(points.filter((_, k) => seen[k] === polygon));
      return [...tracer.fromEye(view.ray(x, y), polygon), 1];
    });
  };

  const pixels = new Pixels(scene.width, scene.height);
  for (const [x, y] of pixels.where(() => true)) {
    const samples = pattern.flatMap((offsets) => subPixel(offsets.map(([dx, dy]) => [x + dx, y + dy, 0])));
    pixels.set(x, y, resolve(samples, scene.transfer));
  }
  return pixels;
}
