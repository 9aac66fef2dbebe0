// The values that the scan-line engine interpolates, at the corners of a triangle.
import { reduceMax, withW } from "../math/lanes";
import { abs, add, barycentric, mul, neg, ONE, splat, sub } from "../math/simd";
import { cross, dot } from "../math/vector";
import { materials } from "../scene/material";
import { renderOptions, Shading } from "../scene/options";
import { Polygon, world } from "../scene/world";
import { LightingCache } from "../shade/lighting-cache";
import { Attribute } from "./edge";

/** A quarter of a level, at the steepest part of the sRGB curve. */
const VALUE_TOLERANCE: f32 = 1e-4;
/** Of a polygon's size, and of its distance from the origin, which sets how finely its corners are stored. */
const FLATNESS_TOLERANCE: f32 = 1e-6;

/** Under flat and Gouraud shading the colour is the lit one, so the sites must have been lit. Its alpha is 1. */
export function cornerValue(
  sites: LightingCache,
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
    if (renderOptions.lightsPerFaceOrVertex) value = sites.intensity(triangle, corner, isBack);
    else value = mul(materials[world.materialOf(triangle)].color, world.colors.exists ? world.colors[vertex] : ONE);
  }
  return withW(value, 1);
}

export function lightSites(sites: LightingCache, first: i32, end: i32, isBack: bool): void {
  if (!renderOptions.lightsPerFaceOrVertex) return;
  for (let triangle = first; triangle < end; triangle++)
    sites.request(materials[world.materialOf(first)], triangle, isBack);
  sites.flush();
}

/** Whether the largest triangle's attribute, extended over the polygon, meets every corner's own. */
function isLinear(sites: LightingCache, polygon: Polygon, attribute: Attribute, isBack: bool, tolerance: f32): bool {
  const largest = polygon.largestTriangle;
  const origin = world.position(largest, 0);
  const e1 = sub(world.position(largest, 1), origin);
  const e2 = sub(world.position(largest, 2), origin);
  const toB1 = cross(e2, polygon.normal);
  const toB2 = cross(polygon.normal, e1);
  const area = dot(e1, toB1);
  const a0 = cornerValue(sites, attribute, largest, 0, isBack);
  const a1 = cornerValue(sites, attribute, largest, 1, isBack);
  const a2 = cornerValue(sites, attribute, largest, 2, isBack);
  for (let triangle = polygon.firstTriangle; triangle < polygon.endTriangle; triangle++) {
    for (let corner = 0; corner < 3; corner++) {
      const offset = sub(world.position(triangle, corner), origin);
      const extended = barycentric(a0, a1, a2, splat(dot(offset, toB1) / area), splat(dot(offset, toB2) / area));
      const error = abs(sub(extended, cornerValue(sites, attribute, triangle, corner, isBack)));
      if (!(reduceMax(error) <= tolerance)) return false;
    }
  }
  return true;
}

/**
 * A polygon that is bent, or whose corner values do not lie in one plane, has no single right interpolation: along
 * edges and spans it would change as the polygon turns. It is drawn as its triangles, as in the other engines.
 */
export function isLinearPolygon(sites: LightingCache, polygon: Polygon, isBack: bool): bool {
  const corner = world.position(polygon.largestTriangle, 0);
  const reach = add(abs(corner), abs(sub(corner, polygon.centre)));
  if (!isLinear(sites, polygon, Attribute.Position, isBack, FLATNESS_TOLERANCE * dot(reach, ONE))) return false;
  if (renderOptions.shading === Shading.Flat) return true;
  if (!isLinear(sites, polygon, Attribute.Normal, isBack, VALUE_TOLERANCE)) return false;
  lightSites(sites, polygon.firstTriangle, polygon.endTriangle, isBack);
  return isLinear(sites, polygon, Attribute.Color, isBack, VALUE_TOLERANCE);
}
