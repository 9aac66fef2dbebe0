/** Pieces of COLLADA files. */

import { readModel } from "../../server/formats/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { bounds, corners } from "./support.js";

export const source = (id, values, stride, kind = "float") =>
  `<source id="${id}"><${kind}_array id="${id}a">${values}</${kind}_array>
  <technique_common><accessor source="#${id}a" stride="${stride}"/></technique_common></source>`;

export const input = (semantic, id, offset = 0, set = 0) =>
  `<input semantic="${semantic}" source="#${id}" offset="${offset}" set="${set}"/>`;

export const primitive = (kind, body, symbol = "s") =>
  `<${kind} material="${symbol}">${input("VERTEX", "v")}${body}</${kind}>`;

export const material = (id, shader, parameters = "") =>
  `<material id="${id}"><instance_effect url="#${id}e"/></material>
  <effect id="${id}e"><profile_COMMON>${parameters}<technique>${shader}</technique></profile_COMMON></effect>`;

export const INSTANCE = `<instance_geometry url="#g"/>`;
const INCHES_Z_UP = `<unit meter="0.0254"/><up_axis>Z_UP</up_axis>`;
// A square of side 4, and one of side 2 inside it. Each fourth number is padding.
const POINTS = "0 0 0 9 4 0 0 9 4 4 0 9 0 4 0 9 1 1 0 9 3 1 0 9 3 3 0 9 1 3 0 9";
const SQUARE = primitive("trifans", "<p>0 1 2 3</p>");

export const dae = ({ faces = SQUARE, node = INSTANCE, more = "", asset = INCHES_Z_UP } = {}) =>
  `<COLLADA><asset>${asset}</asset>${more}<geometry id="g"><mesh>
  ${source("p", POINTS, 4)}<vertices id="v">${input("POSITION", "p")}</vertices>${faces}</mesh></geometry>
  <visual_scene><node id="n">${node}</node></visual_scene></COLLADA>`;

/** Reads the first of `files`. */
export function readFiles(files, pose = {}) {
  const sent = new Map(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]));
  return readModel(Object.keys(files)[0], sent, DEFAULT_LIMITS, pose);
}

/** The least x, y and z and then the greatest, to four decimals. */
export function boxOf(model) {
  const { min, max } = bounds(corners(model));
  return [...min, ...max].map((value) => Math.round(value * 1e4) / 1e4 + 0);
}
