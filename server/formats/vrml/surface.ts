/** Turns a set of faces, lines or points into a `Surface`, with its colours, normals and uvs bound to corners. */

import { narrowPositions } from "../../mesh/narrow.js";
import { decodeColors } from "../../mesh/surface/colors.js";
import { type Channel, flipUvs, NONE, type Surface } from "../../mesh/surface/surface.js";
import type { Budget } from "../../parsing/budget.js";
import { Elements, LAYOUTS } from "./elements.js";
import { child, flag, type Node, type Numbers, numbers, warnNotDrawn } from "./graph.js";

const BYTES_A_SLOT = 12;

export function toSurface(node: Node, needsUvs: boolean, budget: Budget): Surface | undefined {
  const layout = LAYOUTS.get(node.type);
  const coord = child(node, "coord");
  if (!layout || (coord && !coord.type.startsWith("Coordinate"))) return void warnNotDrawn((layout && coord) || node);
  const points = numbers(coord, "point");
  const elements = new Elements(node, layout, Math.floor(points.length / 3));
  budget.spend(
    BYTES_A_SLOT * (elements.length + (typeof layout.run === "string" ? numbers(node, layout.run).length : 0)),
  );
  elements.divide();
  if (elements.rows.count === 0) return undefined;

  const vertices = elements.slots.view().map((slot) => elements.vertex(slot));
  const used = select(points, 3, vertices);
  const bind = (values: Numbers, size: number, name: string) => {
    return values.length < size ? undefined : select(values, size, indicesOf(node, name, elements, vertices));
  };
  const color = child(node, "color");
  const colorSize = color?.type === "ColorRGBA" ? 4 : 3;
  const colors = bind(numbers(color, "color"), colorSize, "color");
  const normals = elements.kind ? undefined : bind(numbers(child(node, "normal"), "vector"), 3, "normal");
  const uvs = needsUvs && (bind(uvsOf(node), 2, "texCoord") ?? { ...used, values: defaultUvs(used.values) });
  return {
    ...narrowPositions(used.values),
    kind: elements.kind,
    corners: used.indices,
    faces: elements.rows.finish(),
    materials: 0,
    colors: colors && toColors(colors, colorSize),
    normals: normals && { values: new Float32Array(normals.values), indices: normals.indices },
    uvs: uvs ? { values: flipUvs(new Float32Array(uvs.values)), indices: uvs.indices } : undefined,
  };
}

interface Selection {
  values: Numbers;
  indices: Uint32Array;
}

/** Many small shapes may share one long list. Each takes only its own entries, so that the work stays linear. */
function select(all: Numbers, size: number, indices: Uint32Array): Selection {
  const count = Math.floor(all.length / size);
  if (count <= indices.length) return { values: all.length % size ? all.slice(0, size * count) : all, indices };
  const values: number[] = [];
  const places = new Map<number, number>();
  const place = (index: number): number => {
    if (index >= count) return NONE;
    if (!places.has(index)) {
      places.set(index, places.size);
      for (let at = 0; at < size; at++) values.push(all[size * index + at]);
    }
    return places.get(index) ?? NONE;
  };
  return { indices: indices.map(place), values };
}

/** The four bindings: by vertex or by face, with an index field of its own or without. */
function indicesOf(node: Node, name: string, elements: Elements, vertices: Uint32Array): Uint32Array {
  const index = numbers(node, `${name}Index`);
  const isPerVertex = flag(node, `${name}PerVertex`);
  const keys = (isPerVertex ? elements.slots : elements.owners).view();
  if (index.length === 0) return isPerVertex ? vertices : keys;
  return keys.map((key) => (index[key] >= 0 ? index[key] : NONE));
}

/** A corner whose colour does not exist takes a white, which is added at the end. */
function toColors({ values, indices }: Selection, size: number): Channel {
  const count = values.length / size;
  const colors = new Float32Array(4 * (count + 1)).fill(Number.NaN);
  for (let color = 0; color < count; color++) {
    for (let channel = 0; channel < 4; channel++)
      colors[4 * color + channel] = channel < size ? values[size * color + channel] : 1;
  }
  decodeColors(colors.subarray(0, 4 * count));
  colors.fill(1, 4 * count);
  return { values: colors, indices: indices.map((index) => Math.min(index, count)) };
}

function uvsOf(node: Node): Numbers {
  let uvs = child(node, "texCoord");
  if (uvs?.type === "MultiTextureCoordinate") uvs = child(uvs, "texCoord");
  return uvs?.type === "TextureCoordinate" ? numbers(uvs, "point") : [];
}

/** s runs from 0 to 1 along the longest side of the bounding box, and t along the next, at the same scale. */
function defaultUvs(points: Numbers): Numbers {
  const sides = [0, 1, 2].map((axis) => {
    let [min, max] = [Infinity, -Infinity];
    for (let at = axis; at < points.length; at += 3) {
      if (points[at] < min) min = points[at];
      if (points[at] > max) max = points[at];
    }
    return { axis, min, size: max - min };
  });
  const [s, t] = sides.sort((a, b) => b.size - a.size);
  return new Float64Array((2 * points.length) / 3).map((_, at) => {
    const { axis, min } = at % 2 === 0 ? s : t;
    return (points[3 * (at >> 1) + axis] - min) / s.size;
  });
}
