/** A geometry's polygons, and its layer elements: values for each corner, vertex, polygon or edge, or one for all. */

import { RowList, type Rows, rowStart } from "../../mesh/surface/rows.js";
import type { Channel } from "../../mesh/surface/surface.js";
import { checkTriangles, checkVertices, unreadable } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import type { Document, FbxObject } from "./document.js";
import { children, childText, type FbxRecord, finite, type NumberArray } from "./record.js";

export interface Topology {
  corners: Uint32Array;
  faces: Rows;
  vertexCount: number;
}

type Mapping = "corner" | "vertex" | "polygon" | "edge" | "all";

const MAPPINGS = new Map<string, Mapping>([
  ["bypolygonvertex", "corner"],
  ["byvertice", "vertex"],
  ["byvertex", "vertex"],
  ["bycontrolpoint", "vertex"],
  ["bypolygon", "polygon"],
  ["byedge", "edge"],
  ["allsame", "all"],
]);

export function mappingOf(element: FbxRecord | undefined): Mapping | undefined {
  return MAPPINGS.get(childText(element, "MappingInformationType").toLowerCase());
}

/** The elements of one kind, lowest layer first. */
export function elementsOf(geometry: FbxObject, kind: string): FbxRecord[] {
  const elements = children(geometry.record, `LayerElement${kind}`);
  return elements.sort((a, b) => finite(a.values[0], 0) - finite(b.values[0], 0));
}

/** Each polygon's last index is stored with its bits inverted. */
export function readTopology(document: Document, geometry: FbxObject, vertexCount: number, limits: Limits): Topology {
  const indices = document.array(geometry.record, "PolygonVertexIndex");
  checkVertices(indices.length, limits, "polygon corners");
  const corners = new Uint32Array(indices.length);
  const faces = new RowList();
  let start = 0;
  for (let at = 0; at < indices.length; at++) {
    const index = indices[at];
    const vertex = index < 0 ? -index - 1 : index;
    if (!(vertex < vertexCount)) {
      throw unreadable(`The mesh ${quote(geometry.name)} uses vertex ${vertex}, but has only ${vertexCount}.`);
    }
    corners[at] = vertex;
    if (index >= 0 && at < indices.length - 1) continue;
    faces.add(at + 1 - start);
    start = at + 1;
  }
  checkTriangles(corners.length - 2 * faces.count, limits);
  return { corners, faces: faces.finish(), vertexCount };
}

/** `fallback` is the value, and gives the size, of an item. It stands in wherever an index is out of range. */
export function readChannel(
  document: Document,
  element: FbxRecord | undefined,
  [valuesName, indicesName]: [string, string],
  fallback: number[],
  topology: Topology,
): Channel | undefined {
  let mapping = mappingOf(element);
  if (!mapping || mapping === "edge") return undefined;
  const source = document.array(element, valuesName);
  const count = Math.floor(source.length / fallback.length);
  if (count === 0) return undefined;
  const isDirect = childText(element, "ReferenceInformationType").toLowerCase() === "direct";
  const listed = isDirect ? undefined : document.array(element, indicesName);
  const references = listed?.length ? listed : undefined;
  const length = references?.length ?? count;
  if (mapping === "vertex" && !references && count >= topology.vertexCount) {
    return { values: new Float32Array(source.subarray(0, fallback.length * topology.vertexCount)) };
  }
  // Some exporters name one mapping and write another, which the length gives away.
  if (mapping === "polygon" && length === topology.corners.length) mapping = "corner";
  if (mapping === "corner" && length < topology.corners.length && length === topology.vertexCount) mapping = "vertex";

  const values = new Float32Array(fallback.length * (count + 1));
  values.set(source.subarray(0, fallback.length * count));
  values.set(fallback, fallback.length * count);
  document.spend(topology.corners.byteLength);
  return { values, indices: resolve(itemsAtCorners(mapping, topology), references, count) };
}

function itemsAtCorners(mapping: Mapping, { corners, faces }: Topology): Uint32Array {
  if (mapping === "vertex") return corners.slice();
  const items = new Uint32Array(corners.length);
  if (mapping === "corner") for (let at = 0; at < items.length; at++) items[at] = at;
  if (mapping === "polygon") {
    for (let face = 0; face < faces.count; face++) items.fill(face, rowStart(faces, face), rowStart(faces, face + 1));
  }
  return items;
}

function resolve(items: Uint32Array, references: NumberArray | undefined, count: number): Uint32Array {
  for (let at = 0; at < items.length; at++) {
    const index = references ? references[items[at]] : items[at];
    items[at] = index >= 0 && index < count ? index : count;
  }
  return items;
}

/** Looks up an element that has a number for each polygon, or one for all. A short list repeats its last. */
export function polygonValues(document: Document, element: FbxRecord | undefined, name: string) {
  const values = document.array(element, name);
  const last = mappingOf(element) === "all" ? 0 : values.length - 1;
  return (face: number): number => values[Math.min(face, last)] ?? 0;
}
