/** Splits a mesh into the bands between parallel planes. */

import type { Mesh, Vec3 } from "../scene/model.js";
import { cornerNormals, faceNormals, weldIndices } from "./corner-normals.js";
import { type Attribute, CORNER_SIZE, LAYOUT, MeshBuilder } from "./mesh-builder.js";

/** A corner's height follows its attributes. */
const HEIGHT = CORNER_SIZE;

export interface Planes {
  /** A point's height is its dot product with this. */
  up: Vec3;
  /** The planes' heights, rising. */
  levels: number[];
  /** A vertex this near a plane lies in it. */
  tolerance: number;
}

/**
 * Band n lies below plane n, and goes to the mesh for `keys[n]`. A face that lies in a plane goes with the solid
 * behind it. Triangles that share an edge cut it at the same points, so no crack opens.
 */
export function splitIntoBands<Key>(
  mesh: Mesh,
  planes: Planes,
  keys: Key[],
  countTriangle: () => void,
): Map<Key, Mesh> {
  const { positions } = mesh;
  const { up, levels, tolerance } = planes;
  const indices = mesh.indices ?? new Uint32Array(positions.length / 3).map((_, vertex) => vertex);
  const heights = new Float64Array(positions.length / 3).map((_, vertex) => {
    const height = dot(up, positions, 3 * vertex);
    const level = levels[countBelow(levels, height - tolerance)];
    return level <= height + tolerance ? level : height;
  });
  const finite = heights.filter(Number.isFinite);
  const lowest = finite.reduce((min, height) => Math.min(min, height), Infinity);
  const highest = finite.reduce((max, height) => Math.max(max, height), -Infinity);
  const only = countBelow(levels, highest);
  if (!(levels[only - 1] > lowest)) return new Map([[keys[only], mesh]]);

  const normals = mesh.normals ? undefined : cornerNormals(positions, weldIndices(positions, indices));
  const faces = faceNormals(positions, indices);
  const builders = new Map<Key, MeshBuilder>();
  const corners = [0, 1, 2].map(() => new Float64Array(CORNER_SIZE + 1));
  const attributes = (Object.keys(LAYOUT) as Attribute[]).filter((name) => mesh[name]);
  for (let at = 0; at < indices.length; at += 3) {
    for (let side = 0; side < 3; side++) {
      const vertex = indices[at + side];
      for (const name of attributes) load(corners[side], name, mesh[name] as Float32Array, vertex);
      if (normals) load(corners[side], "normals", normals, at + side);
      corners[side][HEIGHT] = heights[vertex];
    }
    const low = Math.min(corners[0][HEIGHT], corners[1][HEIGHT], corners[2][HEIGHT]);
    const high = Math.max(corners[0][HEIGHT], corners[1][HEIGHT], corners[2][HEIGHT]);
    let first = countBelow(levels, low);
    if (levels[first] === low && (high > low || dot(up, faces, at) < 0)) first++;
    const last = Math.max(first, countBelow(levels, high));
    for (let band = first; band <= last; band++) {
      const builder = builders.get(keys[band]) ?? new MeshBuilder({ ...mesh, normals: true });
      builders.set(keys[band], builder);
      const ring = first === last ? corners : clip(corners, levels[band - 1] ?? -Infinity, levels[band] ?? Infinity);
      for (let corner = 2; corner < ring.length; corner++) {
        countTriangle();
        builder.addCorner(ring[0]);
        builder.addCorner(ring[corner - 1]);
        builder.addCorner(ring[corner]);
      }
    }
  }
  const hasDefaultNormals = !mesh.normals || mesh.hasDefaultNormals;
  const fileTriangles = mesh.fileTriangles ?? indices.length / 3;
  return new Map(
    Array.from(builders, ([key, builder], at) => [
      key,
      { ...builder.finish(), hasDefaultNormals, fileTriangles: at === 0 ? fileTriangles : 0 },
    ]),
  );
}

/** How many of the rising `levels` are below `height`. */
export function countBelow(levels: number[], height: number): number {
  let low = 0;
  for (let high = levels.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (levels[middle] < height) low = middle + 1;
    else high = middle;
  }
  return low;
}

function dot(up: Vec3, vectors: Float32Array, at: number): number {
  return up[0] * vectors[at] + up[1] * vectors[at + 1] + up[2] * vectors[at + 2];
}

function load(corner: Float64Array, name: Attribute, values: Float32Array, index: number): void {
  const { start, size } = LAYOUT[name];
  for (let lane = 0; lane < size; lane++) corner[start + lane] = values[size * index + lane];
}

/** The corners of the part of a triangle that lies between two heights. */
function clip(corners: Float64Array[], bottom: number, top: number): Float64Array[] {
  const ring: Float64Array[] = [];
  corners.forEach((from, side) => {
    const to = corners[(side + 1) % 3];
    if (from[HEIGHT] >= bottom && from[HEIGHT] <= top) ring.push(from);
    // Always from the lower end, so that both triangles at an edge round alike.
    const [low, high] = from[HEIGHT] < to[HEIGHT] ? [from, to] : [to, from];
    for (const level of low === from ? [bottom, top] : [top, bottom]) {
      const share = (level - low[HEIGHT]) / (high[HEIGHT] - low[HEIGHT]);
      if (share > 0 && share < 1) ring.push(low.map((value, lane) => value + share * (high[lane] - value)));
    }
  });
  return ring;
}
