/** The elements that join vertices: faces, triangle strips and edges. */

import { IndexList } from "../../mesh/index-list.js";
import { rowStart } from "../../mesh/surface/rows.js";
import { type Channel, flipUvs, NONE, type Surface } from "../../mesh/surface/surface.js";
import { unreadable } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import { type Body, type List, type Lists, toIndex } from "./body.js";
import { addColors } from "./colors.js";
import { Columns } from "./columns.js";
import { type Element, findList, findScalar, type Property } from "./header.js";

/** A surface without its vertices. `materials` are indices of textures. */
export type Faces = Pick<Surface, "kind" | "corners" | "faces" | "materials" | "uvs" | "colors">;

/** Given how many triangles or lines an element has reached, throws if that is too many. */
export type Check = (count: number) => void;

const UV_NUMBERS_A_TRIANGLE = 6;
/** Three corners, and up to three more that join it to the next strip. */
const STRIP_INDICES_A_TRIANGLE = 6;

const END_NAMES = [
  ["vertex1", "vertex2"],
  ["vertex_1", "vertex_2"],
  ["v1", "v2"],
  ["source", "target"],
];

export function readFaces(body: Body, element: Element, check: Check): Faces {
  check(element.count);
  const plan = new Columns(element);
  const colors = addColors(plan, body);
  const number = findScalar(element, "texnumber");
  const materials = number ? plan.add([number], Uint32Array) : 0;
  const floats = findList(element, "texcoord", "texcoords");
  const lists = body.read(element, {
    columns: plan.columns,
    indices: indexList(element),
    floats,
    check: (corners, faces) => check(corners - 2 * faces),
    checkFloats: (count) => check(Math.floor(count / UV_NUMBERS_A_TRIANGLE)),
  });
  const { values: corners, rows: faces } = lists.indices;
  return { corners, faces, materials, uvs: floats && cornerUvs(lists), colors: perFace(colors(), lists.indices) };
}

/** In a strip each vertex makes a triangle with the two before it, wound each way in turn. −1 starts a new strip. */
export function readStrips(body: Body, element: Element, check: Check): Faces {
  const { values, rows } = body.read(element, {
    columns: new Map(),
    indices: indexList(element),
    check: (indices, strips) => check(Math.max(Math.floor(indices / STRIP_INDICES_A_TRIANGLE), strips)),
  }).indices;
  const corners = new IndexList();
  for (let row = 0; row < rows.count; row++) {
    for (let at = rowStart(rows, row), end = rowStart(rows, row + 1), length = 0; at < end; at++) {
      length = values[at] === NONE ? 0 : length + 1;
      if (length < 3) continue;
      const a = values[at - 1 - (length & 1)];
      const b = values[at - 2 + (length & 1)];
      if (a === b || a === values[at] || b === values[at]) continue;
      corners.push(a);
      corners.push(b);
      corners.push(values[at]);
      check(corners.length / 3);
    }
  }
  return { corners: corners.view(), faces: { count: corners.length / 3, width: 3 }, materials: 0 };
}

export function readEdges(body: Body, element: Element, check: Check): Faces | undefined {
  const plan = new Columns(element);
  const ends = plan.find(END_NAMES);
  if (ends) check(element.count);
  const numbers = ends && plan.add(ends, Float64Array);
  const colors = addColors(plan, body);
  body.read(element, plan);
  if (!numbers) return undefined;
  const lines = { values: Uint32Array.from(numbers, toIndex), rows: { count: element.count, width: 2 } };
  return { kind: "lines", corners: lines.values, faces: lines.rows, materials: 0, colors: perFace(colors(), lines) };
}

export function checkRange({ kind, corners, faces }: Faces, vertexCount: number): void {
  let at = 0;
  while (at < corners.length && corners[at] < vertexCount) at++;
  if (at === corners.length) return;
  let face = 0;
  while (rowStart(faces, face + 1) <= at) face++;
  const vertex = corners[at] < 2 ** 31 ? `vertex ${corners[at]}` : "a vertex number that is negative, broken or huge";
  throw unreadable(
    `${kind ? "Edge" : "Face"} ${face} uses ${vertex}, but there are ${vertexCount} vertices. Both count from 0.`,
  );
}

function indexList(element: Element): Property {
  const list =
    findList(element, "vertex_indices", "vertex_index") ??
    element.properties.find(({ countType, type }) => countType && !type.isFloat);
  if (!list) throw unreadable(`The element ${quote(element.name)} has no list "vertex_indices".`);
  return list;
}

function perFace(values: Float32Array | undefined, { values: corners, rows }: List<Uint32Array>): Channel | undefined {
  if (!values) return undefined;
  const indices = new Uint32Array(corners.length);
  for (let face = 0, at = 0; face < rows.count; face++) {
    for (const end = rowStart(rows, face + 1); at < end; at++) indices[at] = face;
  }
  return { values, indices };
}

/** A face whose list is not two numbers a corner has no uvs. */
function cornerUvs({ indices: { values: corners, rows }, floats }: Lists): Channel | undefined {
  if (floats.values.length === 0) return undefined;
  const indices = new Uint32Array(corners.length);
  for (let face = 0, at = 0; face < rows.count; face++) {
    const end = rowStart(rows, face + 1);
    const first = rowStart(floats.rows, face);
    const fits = first % 2 === 0 && rowStart(floats.rows, face + 1) - first === 2 * (end - at);
    for (let uv = first / 2; at < end; at++) indices[at] = fits ? uv++ : NONE;
  }
  return { values: flipUvs(floats.values), indices };
}
