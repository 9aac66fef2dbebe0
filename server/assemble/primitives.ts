import { box, plane } from "../mesh/solids/flat.js";
import { buildSolid, type Primitive, type Shape } from "../mesh/solids/polygons.js";
import { cone, cylinder, sphere, torus } from "../mesh/solids/round.js";
import type { Geometry } from "../scene/schema.js";

export type { Shape } from "../mesh/solids/polygons.js";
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
  return buildSolid(primitive, geometry);
}
