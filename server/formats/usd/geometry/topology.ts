/** How meshes, curves and point clouds join their points. */

import { narrowPositions } from "../../../mesh/narrow.js";
import { RowList } from "../../../mesh/surface/rows.js";
import type { Surface } from "../../../mesh/surface/surface.js";
import { checkTriangles, checkVertices } from "../../../parsing/problems.js";
import { quote } from "../../../scene/errors.js";
import { IDENTITY } from "../../../scene/matrix.js";
import type { Prim } from "../compose/prim.js";
import type { Numbers } from "../layer.js";
import type { Reading } from "../reading.js";
import { curveSurface } from "./curves.js";

/** Prims that have the same values for these have the same points and faces. */
// biome-ignore format: a list of words
export const TOPOLOGY = [
  "points", "faceVertexCounts", "faceVertexIndices", "holeIndices", "orientation", "subdivisionScheme",
  "curveVertexCounts", "type", "basis", "wrap",
];

/** Undefined if there is nothing to draw. */
export function readTopology(prim: Prim, reading: Reading): Surface | undefined {
  const points = prim.numbers("points");
  if (!points || points.length < 3) return undefined;
  const count = Math.floor(points.length / 3);
  checkVertices(count, reading.limits);
  const coordinates = points.subarray(0, 3 * count);
  const base = {
    ...(coordinates instanceof Float32Array
      ? { positions: coordinates, matrix: IDENTITY }
      : narrowPositions(coordinates, reading.budget.floats(3 * count))),
    materials: 0,
  };
  if (prim.type === "Points") {
    reading.budget.spend(4 * count);
    return { ...base, kind: "points", corners: new Uint32Array(count).map((_, at) => at), faces: { count, width: 1 } };
  }
  const joined = prim.type === "Mesh" ? readFaces(prim, count, reading) : curveSurface(prim, base.positions, reading);
  if (joined) return { ...base, ...joined };
  const warning = `${quote(prim.path)} is left out, because its counts and indices do not fit its points.`;
  reading.warnings.add(warning);
  return undefined;
}

function readFaces(prim: Prim, pointCount: number, reading: Reading): Pick<Surface, "corners" | "faces"> | undefined {
  const counts = prim.numbers("faceVertexCounts") ?? new Int32Array();
  const indices = prim.numbers("faceVertexIndices") ?? new Int32Array();
  const rows = new RowList();
  let [total, triangles] = [0, 0];
  for (let face = 0; face < counts.length; face++) {
    const count = counts[face];
    if (count !== count >>> 0) return undefined;
    rows.add(count);
    total += count;
    triangles += Math.max(count - 2, 1);
  }
  if (total > indices.length) return undefined;
  checkTriangles(triangles, reading.limits);
  reading.budget.spend(4 * total);
  const corners = unsigned(indices.subarray(0, total));
  for (let at = 0; at < total; at++) if (corners[at] >= pointCount) return undefined;
  return { corners, faces: rows.finish() };
}

/** A negative index becomes one that is out of range. */
function unsigned(numbers: Numbers): Uint32Array {
  if (numbers instanceof Int32Array) return new Uint32Array(numbers.buffer, numbers.byteOffset, numbers.length);
  return new Uint32Array(numbers);
}
