/** The prims that are given by their dimensions. */

import { box, plane } from "../../../mesh/solids/flat.js";
import { buildSolid, type Primitive, type Shape } from "../../../mesh/solids/polygons.js";
import { addCap, addWall, type ProfilePoint } from "../../../mesh/solids/revolve.js";
import { capsule, cone, cylinder, sphere } from "../../../mesh/solids/round.js";
import { multiply, rotation } from "../../../scene/matrix.js";
import type { Vec3 } from "../../../scene/model.js";
import type { Prim } from "../compose/prim.js";

const segments = 48;

/** Prims that have the same values for these have the same shape. */
export const DIMENSIONS = ["size", "radius", "radiusTop", "radiusBottom", "height", "width", "length", "axis"];

type Dimension = (name: string, otherwise: number) => number;

interface Tapered {
  bottom: number;
  top: number;
  height: number;
}

const taperedCylinder: Primitive<Tapered> = {
  triangleCount: ({ bottom, top }) => (Math.sign(bottom) + Math.sign(top)) * (2 * segments - 2),
  build(polygons, { bottom, top, height }) {
    const slant = Math.hypot(height, bottom - top) || 1;
    const normal: ProfilePoint["normal"] = [height / slant, (bottom - top) / slant];
    const profile = [bottom, top].map((radius, end) => ({ radius, y: (end - 0.5) * height, normal, v: 1 - end }));
    if (bottom + top > 0) addWall(polygons, profile, segments);
    for (const { radius, y } of profile) if (radius > 0) addCap(polygons, radius, y, segments);
  },
};

/** Two spheres, and the cone that touches both. */
const taperedCapsule: Primitive<Tapered> = {
  triangleCount: () => segments ** 2,
  build(polygons, { bottom, top, height }) {
    const bands = segments / 4;
    const tangent = Math.acos(Math.max(-1, Math.min(1, (top - bottom) / height || 0)));
    const arc = (radius: number, y: number, from: number, to: number): ProfilePoint[] =>
      Array.from({ length: bands + 1 }, (_, band) => {
        const angle = from + ((to - from) * band) / bands;
        const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
        return { radius: radius * sin, y: y - radius * cos, normal: [sin, -cos], v: 1 - angle / Math.PI };
      });
    const profile = [...arc(bottom, -height / 2, 0, tangent), ...arc(top, height / 2, tangent, Math.PI)];
    // Only the poles may lie on the axis.
    for (const point of profile) point.radius = Math.max(point.radius, Number.MIN_VALUE);
    profile[0].radius = profile[profile.length - 1].radius = 0;
    addWall(polygons, profile, segments);
  },
};

function tapered(get: Dimension, radius: number, height: number): Tapered {
  return { bottom: get("radiusBottom", radius), top: get("radiusTop", radius), height: get("height", height) };
}

/** Each is built round y. The defaults are the schemas'. */
const BUILDERS: Record<string, (get: Dimension, axis: string) => Shape> = {
  Cube: (get) => buildSolid(box, { size: [get("size", 2), get("size", 2), get("size", 2)], segments: 1 }),
  Sphere: (get) => buildSolid(sphere, { radius: get("radius", 1), segments }),
  Cylinder: (get) => buildSolid(cylinder, { radius: get("radius", 1), height: get("height", 2), segments }),
  Cone: (get) => buildSolid(cone, { radius: get("radius", 1), height: get("height", 2), segments }),
  Capsule: (get) => buildSolid(capsule, { radius: get("radius", 0.5), height: get("height", 1), segments }),
  Cylinder_1: (get) => buildSolid(taperedCylinder, tapered(get, 1, 2)),
  Capsule_1: (get) => buildSolid(taperedCapsule, tapered(get, 0.5, 1)),
  Plane(get, axis) {
    const [width, length] = [get("width", 2), get("length", 2)];
    return buildSolid(plane, { size: axis === "X" ? [length, width] : [width, length], segments: 1 });
  },
};

const TURNS: Record<string, Vec3> = { X: [0, 0, -90], Y: [0, 0, 0], Z: [90, 0, 0] };

export function isSolid(prim: Prim): boolean {
  return Object.hasOwn(BUILDERS, prim.type);
}

export function solidShape(prim: Prim): Shape {
  const get: Dimension = (name, otherwise) => {
    const value = Math.abs(prim.number(name) ?? otherwise);
    return Number.isFinite(value) ? value : otherwise;
  };
  const given = prim.text("axis");
  const axis = given === "X" || given === "Y" ? given : "Z";
  const { mesh, matrix } = BUILDERS[prim.type](get, axis);
  return { mesh, matrix: multiply(rotation(TURNS[axis]), matrix) };
}
