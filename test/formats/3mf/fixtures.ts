import { read3mf } from "../../../server/formats/3mf/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { transformPoint } from "../../../server/scene/matrix.js";
import { pack } from "../../files/zip/pack.js";

export const SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing";
export const ROOT = "3D/3dmodel.model";
const VERTICES = ['x="0" y="0" z="0"', 'x="1.5" y="0" z="0"', 'x="0" y="-20" z="0.25"'];
/** The corners of each triangle that `mesh` writes. */
export const CORNERS = [0, 0, 0, 1.5, 0, 0, 0, -20, 0.25];

/** One triangle for each string of extra attributes. */
export function mesh(...triangles: string[]) {
  const vertices = VERTICES.map((vertex) => `<vertex ${vertex}/>`).join("\n");
  const faces = triangles.map((extra) => `<triangle v1="0" v2="1" v3="2" ${extra}/>`).join("\n");
  return `<mesh><vertices>${vertices}</vertices><triangles>${faces}</triangles></mesh>`;
}

export const object = (id, shape = mesh(""), extra = "") => `<object id="${id}" ${extra}>${shape}</object>`;

export const assembly = (id, ...components: string[]) =>
  object(id, `<components>${components.map((extra) => `<component ${extra}/>`).join("")}</components>`);

export function model(resources = object(1), items = ['objectid="1"'], extra = "") {
  const namespaces = `xmlns="${SCHEMAS}/core/2015/02" xmlns:m="${SCHEMAS}/material/2015/02" xmlns:p="${SCHEMAS}/production/2015/06"`;
  const build = items.map((item) => `<item ${item}/>`).join("");
  return `<?xml version="1.0"?>\n<model ${extra} ${namespaces}><resources>${resources}</resources><build>${build}</build></model>`;
}

export const read = (xml, others = {}, limits = {}) =>
  read3mf(pack({ [ROOT]: xml, ...others }), { ...DEFAULT_LIMITS, ...limits });

export function placedCorners({ parts }) {
  return parts.flatMap(({ mesh: { indices, positions }, matrix }) =>
    [...indices].flatMap((index) => transformPoint(matrix, positions.subarray(3 * index, 3 * index + 3))),
  );
}

/** Such as "1,0,0,1 x2" for two red triangles. */
export const colorCounts = ({ parts }) =>
  parts.map(({ mesh, material }) => `${material.color.map((value) => +value.toFixed(2))} x${mesh.indices.length / 3}`);
