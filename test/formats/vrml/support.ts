import { readVrml } from "../../../server/formats/vrml/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { cross, dot } from "../../../server/scene/vector.js";
import { sideFiles } from "../damage.js";
import { bounds, corners } from "../support.js";

export const HEADER = "#VRML V2.0 utf8\n";

export const parse = (text, files = {}, limits = {}) =>
  readVrml(Buffer.from(text), { ...DEFAULT_LIMITS, ...limits }, sideFiles(files));
export const vrml = (text, files = {}, limits = {}) => parse(HEADER + text, files, limits);
export const xml = (scene, head = "", version = "3.3") =>
  `<?xml version="1.0"?>\n<X3D version="${version}"><head>${head}</head><Scene>${scene}</Scene></X3D>`;
export const shape = (geometry, appearance = "") =>
  `Shape { geometry ${geometry} appearance Appearance { ${appearance} } }`;
export const BOX = shape("Box {}");

export const round = (values) => [...values].map((value) => Math.round(value * 1e4) / 1e4 + 0);

export function extent(model) {
  const { min, max } = bounds(corners(model));
  return round([...min, ...max]);
}

export function triangles(model) {
  const all = corners(model);
  return Array.from({ length: all.length / 3 }, (_, at) => all.slice(3 * at, 3 * at + 3));
}

/** Positive if the faces point outward. */
export const volume = (model) => triangles(model).reduce((sum, [a, b, c]) => sum + dot(a, cross(b, c)) / 6, 0);
