import { type Narrowed, narrowInPlace } from "../../mesh/narrow.js";
import { flipUvs } from "../../mesh/surface/surface.js";
import { unreadable } from "../../parsing/problems.js";
import { IDENTITY } from "../../scene/matrix.js";
import type { Body } from "./body.js";
import { addColors } from "./colors.js";
import { Columns } from "./columns.js";
import type { Element, Property } from "./header.js";

export interface Vertices extends Narrowed {
  normals?: Float32Array;
  uvs?: Float32Array;
  colors?: Float32Array;
}

const NORMAL_NAMES = [
  ["nx", "ny", "nz"],
  ["normal_x", "normal_y", "normal_z"],
];
const UV_NAMES = [
  ["s", "t"],
  ["u", "v"],
  ["texture_u", "texture_v"],
  ["texture_s", "texture_t"],
];

export function readVertices(body: Body, element: Element): Vertices {
  const plan = new Columns(element);
  const axes = plan.find([
    ["x", "y", "z"],
    ["x", "y"],
  ]);
  if (!axes) throw unreadable('The vertices have no "x", "y" and "z" properties.');
  const coordinates = needsDoubles(body, axes) ? plan.add(axes, Float64Array, 3) : plan.add(axes, Float32Array, 3);
  const normals = plan.addFloats(NORMAL_NAMES);
  const uvs = plan.addFloats(UV_NAMES);
  const colors = addColors(plan, body);
  body.read(element, plan);
  const placed =
    coordinates instanceof Float64Array ? narrowInPlace(coordinates) : { positions: coordinates, matrix: IDENTITY };
  return { ...placed, normals, uvs: uvs && flipUvs(uvs), colors: colors() };
}

/** Text may hold more digits than its declared type, so it is always read as doubles. */
export function needsDoubles(body: Body, axes: Property[]): boolean {
  return body.isText || !axes.every(({ type }) => type.isFloat && type.size === 4);
}
