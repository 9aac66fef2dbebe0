/** The coordinate systems of ISO 10303-42, as matrices in millimetres. */

import { IDENTITY, multiply, translation } from "../../scene/matrix.js";
import type { Matrix, Vec3 } from "../../scene/model.js";
import { cross, dot, length, normalize, subtract, times } from "../../scene/vector.js";
import { type ExchangeFile, list, real, type Value } from "./exchange-file.js";

export function triple(value: Value | undefined): Vec3 {
  const [x, y, z] = list(value);
  return [real(x), real(y), real(z)];
}

/** An AXIS2_PLACEMENT_3D or a CARTESIAN_TRANSFORMATION_OPERATOR_3D, whose lengths are in `unit` millimetres. */
export function placement(file: ExchangeFile, entity: Value | undefined, unit: number): Matrix {
  const vector = (of: Value | undefined): Vec3 => triple(file.fields(of)[1]);
  const fields = file.fields(entity);
  if (file.is(entity, /^AXIS2_PLACEMENT_3D$/)) {
    return fromAxes(axes(vector(fields[2]), vector(fields[3])), times(vector(fields[1]), unit));
  }
  if (!file.is(entity, /^CARTESIAN_TRANSFORMATION_OPERATOR_3D$/)) return IDENTITY;
  const [axis1, axis2, origin, scale, axis3] = fields.slice(-5);
  const [x, y, z] = axes(vector(axis3), vector(axis1));
  const scaled = [x, dot(y, vector(axis2)) < 0 ? times(y, -1) : y, z].map((axis) => times(axis, real(scale, 1) || 1));
  return fromAxes(scaled, times(vector(origin), unit));
}

/** Only for matrices whose axes are perpendicular, as those of `placement` are. */
export function inverse(m: Matrix): Matrix {
  const columns = [0, 4, 8].map((at): Vec3 => [m[at], m[at + 1], m[at + 2]]);
  const [a, b, c] = columns.map((column) => times(column, 1 / dot(column, column)));
  const transposed = [0, 1, 2].map((row): Vec3 => [a[row], b[row], c[row]]);
  return multiply(fromAxes(transposed, [0, 0, 0]), translation([-m[12], -m[13], -m[14]]));
}

function axes(axis: Vec3, refDirection: Vec3): Vec3[] {
  const z: Vec3 = length(axis) > 0 ? normalize(axis) : [0, 0, 1];
  const candidates: Vec3[] = [refDirection, [1, 0, 0], [0, 1, 0]];
  const projected = candidates.map((each) => subtract(each, times(z, dot(each, z))));
  const x = normalize(projected.find((each) => length(each) > 1e-9) ?? [1, 0, 0]);
  return [x, cross(z, x), z];
}

function fromAxes([x, y, z]: Vec3[], origin: Vec3): Matrix {
  return [...x, 0, ...y, 0, ...z, 0, ...origin, 1];
}
