/** Turns each of the seven kinds of primitive into faces or single lines. */

import { IndexList } from "../../mesh/index-list.js";
import { RowList, type Rows } from "../../mesh/surface/rows.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import { wholeNumber } from "./sources.js";

export interface Input {
  semantic: string;
  set?: number;
  /** Which of a corner's indices is this input's. */
  offset: number;
  element: XmlElement;
}

export interface Primitive {
  element: XmlElement;
  kind?: "lines";
  /** What `bind_material` knows its material by. */
  symbol: string;
  /** With those of the mesh's `vertices` in place of VERTEX. */
  inputs: Input[];
  /** `stride` indices for each corner of each face in turn. */
  indices: Int32Array;
  stride: number;
  faces: Rows;
  holes?: Map<number, number[]>;
}

type Topology = Pick<Primitive, "indices" | "faces" | "holes">;

const TOPOLOGIES = new Map<string, (element: XmlElement, stride: number) => Topology>([
  ["triangles", (element, stride) => uniform(element, stride, 3)],
  ["lines", (element, stride) => uniform(element, stride, 2)],
  ["polylist", polylist],
  ["polygons", polygons],
  ["linestrips", (element, stride) => strips(element, stride, 2, (step, corner) => step + corner)],
  ["trifans", (element, stride) => strips(element, stride, 3, (step, corner) => corner && step + corner)],
  // Every other triangle of a strip runs the other way round.
  [
    "tristrips",
    (element, stride) => strips(element, stride, 3, (step, corner) => step + (corner < 2 ? corner ^ (step & 1) : 2)),
  ],
]);
const MAX_INPUTS = 64;

export function readPrimitives(mesh: XmlElement): Primitive[] {
  const ofVertices = inputsOf(mesh.child("vertices"));
  return mesh.children.flatMap((element) => {
    const topology = TOPOLOGIES.get(element.name);
    const own = topology ? inputsOf(element) : [];
    if (!topology || own.length === 0) return [];
    const stride = 1 + Math.max(...own.map(({ offset }) => offset));
    const vertex = own.find(({ semantic }) => semantic === "VERTEX");
    const inputs = vertex ? [...own, ...ofVertices.map((input) => ({ ...input, offset: vertex.offset }))] : own;
    const kind = element.name.startsWith("line") ? "lines" : undefined;
    const symbol = element.attribute("material") ?? "";
    const { indices, faces, holes } = topology(element, stride);
    return faces.count > 0 ? [{ element, kind, symbol, inputs, stride, indices, faces, holes }] : [];
  });
}

export function inputsOf(parent: XmlElement | undefined): Input[] {
  const elements = parent?.all("input") ?? [];
  if (parent && elements.length > MAX_INPUTS) throw parent.problem(`is over the limit of ${MAX_INPUTS} inputs`);
  return elements.map((element) => ({
    semantic: element.attribute("semantic") ?? "",
    set: element.number("set"),
    offset: wholeNumber(element, "offset") ?? 0,
    element,
  }));
}

function join(lists: Int32Array[]): Int32Array {
  if (lists.length === 1) return lists[0];
  const joined = new Int32Array(lists.reduce((sum, list) => sum + list.length, 0));
  let at = 0;
  for (const list of lists) {
    joined.set(list, at);
    at += list.length;
  }
  return joined;
}

function indicesOf(list: XmlElement, multiple: number): Int32Array {
  const indices = list.integers();
  if (indices.length % multiple === 0) return indices;
  throw list.problem(`has ${indices.length} indices, which is no multiple of ${multiple}`);
}

function uniform(element: XmlElement, stride: number, width: number): Topology {
  const indices = join(element.all("p").map((list) => indicesOf(list, stride * width)));
  return { indices, faces: { count: indices.length / (stride * width), width } };
}

function polylist(element: XmlElement, stride: number): Topology {
  const sizes = element.child("vcount")?.integers();
  if (!sizes) return polygons(element, stride);
  const indices = join(element.all("p").map((list) => list.integers()));
  const rows = new RowList();
  let [read, kept] = [0, 0];
  for (const size of sizes) {
    const end = read + stride * size;
    if (size < 0 || end > indices.length) throw element.problem("has fewer indices than its <vcount> asks for");
    if (size >= 3) {
      if (kept < read) indices.copyWithin(kept, read, end);
      kept += end - read;
      rows.add(size);
    }
    read = end;
  }
  return { indices: indices.subarray(0, kept), faces: rows.finish() };
}

/** Each is a `p`, or a `ph` that holds a `p` and an `h` for each hole. */
function polygons(element: XmlElement, stride: number): Topology {
  const rings: Int32Array[] = [];
  const rows = new RowList();
  const holes = new Map<number, number[]>();
  for (const child of element.children) {
    const outline = child.name === "p" ? child : child.name === "ph" && child.child("p");
    if (!outline) continue;
    const starts: number[] = [];
    let size = 0;
    for (const list of [outline, ...child.all("h")]) {
      const ring = indicesOf(list, stride);
      if (ring.length < 3 * stride || (list !== outline && size === 0)) continue;
      if (size > 0) starts.push(size);
      rings.push(ring);
      size += ring.length / stride;
    }
    if (starts.length > 0) holes.set(rows.count, starts);
    if (size > 0) rows.add(size);
  }
  return { indices: join(rings), faces: rows.finish(), holes };
}

/** Each `p` is one strip or fan. `pick` says which of its corners a corner of its nth triangle or line is. */
function strips(
  element: XmlElement,
  stride: number,
  width: number,
  pick: (step: number, corner: number) => number,
): Topology {
  const picked = new IndexList();
  for (const list of element.all("p")) {
    const strip = indicesOf(list, stride);
    for (let step = 0; step + width <= strip.length / stride; step++) {
      for (let corner = 0; corner < width; corner++) {
        for (let at = 0; at < stride; at++) picked.push(strip[stride * pick(step, corner) + at]);
      }
    }
  }
  return { indices: new Int32Array(picked.view()), faces: { count: picked.length / (stride * width), width } };
}
