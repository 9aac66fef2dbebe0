import type { Geometry } from "../../scene/schema.js";
import { box, plane } from "./flat.js";
import { Polygons, type Primitive, type Shape } from "./polygons.js";
import { cone, cylinder, sphere, torus } from "./round.js";

export type { Shape } from "./polygons.js";
export type PrimitiveGeometry = Exclude<Geometry, { type: "mesh" | "model" }>;

const PRIMITIVES: { [Each in PrimitiveGeometry as Each["type"]]: Primitive<Each> } = {
  box,
  plane,
  sphere,
  cylinder,
  cone,
  torus,
};

export function isPrimitive(geometry: Geometry): geometry is PrimitiveGeometry {
  return geometry.type in PRIMITIVES;
}

export function primitiveTriangleCount(geometry: PrimitiveGeometry): number {
  const primitive: Primitive<PrimitiveGeometry> = PRIMITIVES[geometry.type];
  return primitive.triangleCount(geometry);
}

export function buildPrimitive(geometry: PrimitiveGeometry): Shape {
  const primitive: Primitive<PrimitiveGeometry> = PRIMITIVES[geometry.type];
  const polygons = new Polygons(primitive.triangleCount(geometry));
  primitive.build(polygons, geometry);
  return polygons.finish();
}
