// The values that the scan-line engine interpolates, at the corners of a triangle.
import { reduceMax, withW } from "../math/lanes";
import { abs, add, barycentric, mul, neg, ONE, splat, sub } from "../math/simd";
import { cross, dot } from "../math/vector";
import { materials } from "../scene/material";
import { renderOptions, Shading } from "../scene/options";
import { Polygon, world } from "../scene/world";
import { LightingCache } from "../shade/lighting-cache";
import { Attribute } from "./edge";

/** A quarter of an 8-bit level, at the steepest part of the sRGB curve. */
const VALUE_TOLERANCE: f32 = 1e-4;
/** Relative to a polygon's size plus its distance from the origin, which sets the precision of its corners. */
const FLATNESS_TOLERANCE: f32 = 1e-6;

/**
 * An attribute at one corner, with 1 in the last lane. Under flat and Gouraud shading the colour is the lit one, read
 * from the cache that `cacheLighting` fills.
 */
export function cornerValue(
  lightingCache: LightingCache,
  attribute: Attribute,
  triangle: i32,
  corner: i32,
  isBack: bool,
): v128 {
  const vertex = world.vertex(triangle, corner);
  let value = world.positions[vertex];
  if (attribute === Attribute.Normal) {
    value = isBack ? neg(world.normals[vertex]) : world.normals[vertex];
  } else if (attribute === Attribute.Color) {
    if (renderOptions.lightsPerFaceOrVertex) value = lightingCache.intensity(triangle, corner, isBack);
    else value = mul(materials[world.materialOf(triangle)].color, world.colors.exists ? world.colors[vertex] : ONE);
  }
  return withW(value, 1);
}

/** Under flat or Gouraud shading, lights the triangles from `first` up to `end`, unless they are cached. */
export function cacheLighting(lightingCache: LightingCache, first: i32, end: i32, isBack: bool): void {
  if (!renderOptions.lightsPerFaceOrVertex) return;
  for (let triangle = first; triangle < end; triangle++)
    lightingCache.request(materials[world.materialOf(first)], triangle, isBack);
  lightingCache.flush();
}

/** Whether an attribute, extrapolated from the polygon's largest triangle, matches its value at every corner. */
function isLinear(
  lightingCache: LightingCache,
  polygon: Polygon,
  attribute: Attribute,
  isBack: bool,
  tolerance: f32,
): bool {
  const largest = polygon.largestTriangle;
  const origin = world.position(largest, 0);
  const e1 = sub(world.position(largest, 1), origin);
  const e2 = sub(world.position(largest, 2), origin);
  const toB1 = cross(e2, polygon.normal);
  const toB2 = cross(polygon.normal, e1);
  const area = dot(e1, toB1);
  const a0 = cornerValue(lightingCache, attribute, largest, 0, isBack);
  const a1 = cornerValue(lightingCache, attribute, largest, 1, isBack);
  const a2 = cornerValue(lightingCache, attribute, largest, 2, isBack);
  for (let triangle = polygon.firstTriangle; triangle < polygon.endTriangle; triangle++) {
    for (let corner = 0; corner < 3; corner++) {
      const offset = sub(world.position(triangle, corner), origin);
      const extrapolated = barycentric(a0, a1, a2, splat(dot(offset, toB1) / area), splat(dot(offset, toB2) / area));
      const error = abs(sub(extrapolated, cornerValue(lightingCache, attribute, triangle, corner, isBack)));
      if (!(reduceMax(error) <= tolerance)) return false;
    }
  }
  return true;
}

/**
 * A polygon that is bent, or whose corner values do not lie in one plane, has no single right interpolation: along
 * edges and spans it would change as the polygon turns. It is drawn as its triangles, as in the other engines.
 */
export function isLinearPolygon(lightingCache: LightingCache, polygon: Polygon, isBack: bool): bool {
  const corner = world.position(polygon.largestTriangle, 0);
  const scale = add(abs(corner), abs(sub(corner, polygon.centre)));
  if (!isLinear(lightingCache, polygon, Attribute.Position, isBack, FLATNESS_TOLERANCE * dot(scale, ONE))) return false;
  if (renderOptions.shading === Shading.Flat) return true;
  if (!isLinear(lightingCache, polygon, Attribute.Normal, isBack, VALUE_TOLERANCE)) return false;
  cacheLighting(lightingCache, polygon.firstTriangle, polygon.endTriangle, isBack);
  return isLinear(lightingCache, polygon, Attribute.Color, isBack, VALUE_TOLERANCE);
}
