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
  intensities?: Float32Array;
}

const NORMAL_NAMES = [
  ["nx", "ny", "nz"],
  ["normal_x", "normal_y", "normal_z"],
];
/** CloudCompare puts "scalar_" before a field's name. */
const INTENSITY_NAMES = ["intensity", "scalar_intensity", "reflectance", "scalar_reflectance"];
const UV_NAMES = [
  ["s", "t"],
  ["u", "v"],
  ["texture_u", "texture_v"],
  ["texture_s", "texture_t"],
];

export function readVertices(body: Body, element: Element, isCloud: boolean): Vertices {
  const plan = new Columns(element);
  const axes = findAxes(plan);
  const coordinates = needsDoubles(body, axes) ? plan.add(axes, Float64Array, 3) : plan.add(axes, Float32Array, 3);
  const normals = addNormals(plan);
  const intensities = isCloud ? addIntensities(plan) : undefined;
  const uvs = plan.addFloats(UV_NAMES);
  const colors = addColors(plan, body);
  body.read(element, plan);
  const placed =
    coordinates instanceof Float64Array ? narrowInPlace(coordinates) : { positions: coordinates, matrix: IDENTITY };
  return {
    ...placed,
    normals,
    uvs: uvs && flipUvs(uvs),
    colors: colors(),
    intensities: intensities && usableIntensities(intensities),
  };
}

export function findAxes(plan: Columns): Property[] {
  const axes = plan.find([
    ["x", "y", "z"],
    ["x", "y"],
  ]);
  if (!axes) throw unreadable('The vertices have no "x", "y" and "z" properties.');
  return axes;
}

export function addNormals(plan: Columns): Float32Array | undefined {
  return plan.addFloats(NORMAL_NAMES);
}

export function addIntensities(plan: Columns): Float32Array | undefined {
  return plan.addFloats(INTENSITY_NAMES.map((name) => [name]));
}

/** A field that is the same throughout was never filled in. */
function usableIntensities(values: Float32Array): Float32Array | undefined {
  for (let at = 0; at < values.length; at++) if (!Number.isFinite(values[at])) values[at] = 0;
  return values.some((value) => value !== values[0]) ? values : undefined;
}

/** Text may hold more digits than its declared type, so it is always read as doubles. */
export function needsDoubles(body: Body, axes: Property[]): boolean {
  return body.isText || !axes.every(({ type }) => type.isFloat && type.size === 4);
}
