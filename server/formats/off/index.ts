/** Geomview's Object File Format. */

import { IndexList } from "../../mesh/index-list.js";
import { narrowInPlace } from "../../mesh/narrow.js";
import { decodeColors } from "../../mesh/surface/colors.js";
import { toParts } from "../../mesh/surface/parts.js";
import { RowList } from "../../mesh/surface/rows.js";
import { pointCloud, type Surface } from "../../mesh/surface/surface.js";
import { FloatList } from "../../parsing/float-list.js";
import { checkTriangles, checkVertices, cutOff } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { fallbackMaterial } from "../../scene/materials.js";
import type { Model } from "../../scene/model.js";
import { openOff, type Source } from "./source.js";

const NO_COLOR = [Number.NaN, Number.NaN, Number.NaN, Number.NaN];
const NO_COLOR_MAP = "Colours given by index are left out, since the file holds no colour map.";
const UNDECLARED =
  'Numbers after the vertices are left out. Start the file with "COFF" for colours or "NOFF" for normals.';

export function readOff(bytes: Uint8Array, limits: Limits): Model {
  const { prefixes, source } = openOff(bytes);
  const dimension = prefixes.includes("n") ? source.whole("the dimension", 5) : 3;
  const [count, faceCount] = [source.whole("the vertex count"), source.whole("the face count")];
  source.skipEdgeCount();
  if (2 * (count + faceCount) > bytes.length) {
    throw cutOff(`it is too short for ${count} vertices and ${faceCount} faces`);
  }
  checkVertices(count, limits);

  const [hasUvs, hasColors, hasNormals, hasW] = ["ST", "C", "N", "4"].map((prefix) => prefixes.includes(prefix));
  const extraCount = (hasColors ? 4 : 0) + (hasUvs ? 2 : 0);
  const coordinates = new Float64Array(3 * count);
  const normals = hasNormals ? new Float32Array(3 * count) : undefined;
  const colors = hasColors ? new Float32Array(4 * count).fill(Number.NaN) : undefined;
  const warnings = new Set<string>();
  for (let vertex = 0; vertex < count; vertex++) {
    for (let axis = 0; axis < dimension; axis++) {
      const value = source.next();
      if (axis < 3) coordinates[3 * vertex + axis] = value;
    }
    if (hasW) for (let axis = 0, w = source.next(); axis < 3; axis++) coordinates[3 * vertex + axis] /= w;
    if (normals) for (let axis = 0; axis < 3; axis++) normals[3 * vertex + axis] = source.next();
    const extras = source.restOfVertex(extraCount, count + faceCount);
    // The format names no image, so texture coordinates have no use.
    if (hasUvs) extras.splice(-2);
    if (colors && extras.length >= 3) colors.set(extras.slice(0, 4), 4 * vertex);
    else if (extras.length > 0) warnings.add(colors ? NO_COLOR_MAP : UNDECLARED);
  }
  const { positions, matrix } = narrowInPlace(coordinates);
  if (colors) decodeColors(colors);
  if (faceCount === 0) {
    checkTriangles(count, limits);
    const mesh = pointCloud(positions, colors, normals);
    return { parts: [{ mesh, material: fallbackMaterial(mesh), matrix }], upAxis: "y", warnings: [...warnings] };
  }
  const faces = readFaces(source, faceCount, count, limits, warnings);
  const surface: Surface = { ...faces, positions, matrix, materials: 0, normals: normals && { values: normals } };
  surface.colors ??= colors && { values: colors };
  const parts = toParts([surface], (_, mesh) => fallbackMaterial(mesh), limits);
  return { parts, upAxis: "y", warnings: [...warnings] };
}

function readFaces(
  source: Source,
  count: number,
  vertexCount: number,
  limits: Limits,
  warnings: Set<string>,
): Pick<Surface, "corners" | "faces" | "colors"> {
  const [corners, owners, rows, colors] = [new IndexList(), new IndexList(), new RowList(), new FloatList()];
  let isColored = false;
  for (let face = 0; face < count; face++) {
    const size = source.whole("a face's corner count");
    checkTriangles(corners.length + size - 2 * (rows.count + 1), limits);
    for (let corner = 0; corner < size; corner++) {
      const vertex = source.whole("a vertex index", vertexCount);
      if (size < 3) continue;
      corners.push(vertex);
      owners.push(rows.count);
    }
    const color = source.faceColor();
    if (color.length === 1) warnings.add(NO_COLOR_MAP);
    if (size < 3) continue;
    isColored ||= color.length >= 3;
    for (let at = 0; at < 4; at++) colors.push((color.length >= 3 ? color : NO_COLOR)[at] ?? Number.NaN);
    rows.add(size);
  }
  if (rows.count < count) warnings.add(`Faces of under three corners are left out: ${count - rows.count}.`);
  const channel = isColored ? { values: decodeColors(colors.view()), indices: owners.view() } : undefined;
  return { corners: corners.view(), faces: rows.finish(), colors: channel };
}
