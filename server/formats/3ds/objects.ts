/** The editor's named objects that are meshes. Their vertices are stored where they stand in the scene. */

import { flipUvs, type Surface } from "../../mesh/surface/surface.js";
import type { Cursor } from "../../parsing/cursor.js";
import { unreadable } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import { IDENTITY } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import { children, readFloats, readName, readVector } from "./chunks.js";
import { smoothNormals } from "./smoothing.js";

const [HIDDEN, TRIANGLE_MESH] = [0x4010, 0x4100];
const [POINTS, FACES, FACE_MATERIAL, UVS, SMOOTHING, MESH_MATRIX] = [0x4110, 0x4120, 0x4130, 0x4140, 0x4150, 0x4160];

export interface MeshObject {
  name: string;
  isHidden: boolean;
  surface: Surface;
  /** From the object's own space to where its vertices are stored. */
  matrix: Matrix;
}

/** Gives a material's index by its name. Index 0 is for faces with none. */
type MaterialIndex = (name: string) => number;

/** Undefined for a light, a camera or a mesh with no faces. */
export function readObject(chunk: Cursor, materialIndex: MaterialIndex): MeshObject | undefined {
  const name = readName(chunk);
  const flags = pick(chunk, [HIDDEN, TRIANGLE_MESH]);
  const mesh = flags.get(TRIANGLE_MESH);
  const data = mesh && pick(mesh, [POINTS, FACES, UVS, MESH_MATRIX]);
  const [points, faces, uvs, matrix] = [POINTS, FACES, UVS, MESH_MATRIX].map((id) => data?.get(id));
  if (!points || !faces) return undefined;
  const surface = readFaces(faces, readFloats(points, 3), name, materialIndex);
  const values = uvs && flipUvs(readFloats(uvs, 2));
  const uvCount = (2 * surface.positions.length) / 3;
  if (values && values.length >= uvCount) surface.uvs = { values: values.subarray(0, uvCount) };
  return { name, isHidden: flags.has(HIDDEN), surface, matrix: matrix ? readMatrix(matrix) : IDENTITY };
}

function pick(parent: Cursor, ids: number[]): Map<number, Cursor> {
  const found = new Map<number, Cursor>();
  for (const [id, content] of children(parent)) if (ids.includes(id)) found.set(id, content);
  return found;
}

function readMatrix(chunk: Cursor): Matrix {
  return [0, 0, 0, 1].flatMap((w) => [...readVector(chunk), w]);
}

function readFaces(chunk: Cursor, positions: Float32Array, name: string, materialIndex: MaterialIndex): Surface {
  const count = chunk.uint16();
  const records = chunk.section(8 * count, "A list of faces");
  const corners = new Uint32Array(3 * count);
  for (let at = 0; at < corners.length; at++) {
    corners[at] = records.uint16();
    if (3 * corners[at] >= positions.length) {
      throw unreadable(`The mesh ${quote(name)} uses vertex ${corners[at]}, and has only ${positions.length / 3}.`);
    }
    // Which edges the editor shows.
    if (at % 3 === 2) records.skip(2);
  }
  const materials = new Uint32Array(count);
  let groups: Uint32Array | undefined;
  for (const [id, content] of children(chunk)) {
    if (id === SMOOTHING && content.remaining >= 4 * count) groups = materials.map(() => content.uint32());
    if (id !== FACE_MATERIAL) continue;
    const material = materialIndex(readName(content));
    for (let left = content.uint16(); left > 0; left--) materials[content.uint16()] = material;
  }
  const surface: Surface = { positions, matrix: IDENTITY, corners, faces: { count, width: 3 }, materials };
  if (!groups) return surface;
  return { ...surface, creaseAngle: 0, normals: groups.some(Boolean) ? smoothNormals(surface, groups) : undefined };
}
