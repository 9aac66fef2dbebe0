import type { Mesh } from "../../scene/model.js";
import { unreadable } from "../problems.js";
import type { Accessors } from "./accessors.js";
import { type Gltf, type GltfPrimitive, lookUp } from "./schema.js";

export const POINTS = 0;
export const TRIANGLES = 4;
const TRIANGLE_STRIP = 5;

/** From the declared counts alone, so that limits are checked before anything is decoded. */
export function countTriangles(gltf: Gltf, { attributes, indices, mode }: GltfPrimitive): number {
  if (mode < TRIANGLES || attributes.POSITION === undefined) return 0;
  const corners = lookUp(gltf, "accessors", indices ?? attributes.POSITION).count;
  return mode === TRIANGLES ? Math.floor(corners / 3) : Math.max(0, corners - 2);
}

export function primitiveAccessors({ attributes, indices }: GltfPrimitive): number[] {
  return [indices, ...Object.values(attributes)].filter((index) => index !== undefined);
}

/** For a primitive that has triangles. */
export function readMesh(gltf: Gltf, primitive: GltfPrimitive, accessors: Accessors): Mesh {
  const { POSITION, NORMAL, COLOR_0 } = primitive.attributes;
  const mesh: Mesh = { positions: accessors.floats(POSITION as number, 3) };
  const vertexCount = mesh.positions.length / 3;
  for (const index of [NORMAL, COLOR_0]) {
    if (index !== undefined && gltf.accessors[index].count !== vertexCount) {
      throw unreadable(`accessors[${index}] has ${gltf.accessors[index].count} values for ${vertexCount} vertices.`);
    }
  }
  if (NORMAL !== undefined) mesh.normals = accessors.floats(NORMAL, 3);
  if (COLOR_0 !== undefined) mesh.colors = accessors.colors(COLOR_0);
  if (primitive.indices === undefined && primitive.mode === TRIANGLES && vertexCount % 3 === 0) return mesh;

  const corners =
    primitive.indices === undefined
      ? new Uint32Array(vertexCount).map((_, vertex) => vertex)
      : accessors.indices(primitive.indices, vertexCount);
  const indices = triangleList(corners, primitive.mode, countTriangles(gltf, primitive));
  return indices.length < vertexCount ? pickVertices(mesh, indices) : { ...mesh, indices };
}

function triangleList(corners: Uint32Array, mode: number, count: number): Uint32Array {
  if (mode === TRIANGLES) return corners.subarray(0, 3 * count);
  const indices = new Uint32Array(3 * count);
  for (let triangle = 0; triangle < count; triangle++) {
    // Every second triangle of a strip runs the other way round.
    const swap = mode === TRIANGLE_STRIP ? triangle % 2 : 0;
    indices[3 * triangle] = corners[mode === TRIANGLE_STRIP ? triangle : 0];
    indices[3 * triangle + 1] = corners[triangle + 1 + swap];
    indices[3 * triangle + 2] = corners[triangle + 2 - swap];
  }
  return indices;
}

/** Many small primitives may share one large accessor. Each takes only its own corners, so the work stays linear. */
function pickVertices({ positions, normals, colors }: Mesh, indices: Uint32Array): Mesh {
  const pick = (source: Float32Array, size: number): Float32Array => {
    const picked = new Float32Array(size * indices.length);
    for (let corner = 0; corner < indices.length; corner++) {
      for (let at = 0; at < size; at++) picked[size * corner + at] = source[size * indices[corner] + at];
    }
    return picked;
  };
  return { positions: pick(positions, 3), normals: normals && pick(normals, 3), colors: colors && pick(colors, 4) };
}
