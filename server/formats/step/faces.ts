/** Gathers meshed faces into one mesh for each colour, and places those. */

import { append } from "../../files/side-files.js";
import type { Budget } from "../../parsing/budget.js";
import { cached } from "../../parsing/cached.js";
import { fallbackMaterial } from "../../scene/materials.js";
import { multiply, translation } from "../../scene/matrix.js";
import type { Material, Matrix, Mesh, Part, Rgba, Vec3 } from "../../scene/model.js";

export interface Face {
  positions: number[];
  normals?: number[];
  indices: number[];
  color?: Rgba;
}

export interface ColoredMesh {
  mesh: Mesh;
  color?: Rgba;
  /** What was taken off the positions. */
  origin: Vec3;
}

/** Floats lose detail this many of a body's own sizes from the origin. */
const FAR = 100;

export function gatherFaces(faces: Face[], scale: number, budget: Budget): ColoredMesh[] {
  const groups = new Map<string, Face[]>();
  const drawn = faces.filter(({ indices }) => indices.length > 0);
  for (const face of drawn) append(groups, `${face.color} ${!face.normals}`, face);
  const origin = localOrigin(drawn);
  return [...groups.values()].map((group) => ({
    mesh: join(group, origin, scale, budget),
    color: group[0].color,
    origin: origin.map((value) => value * scale) as Vec3,
  }));
}

/** Parts of one colour share a material. */
export class PartList {
  readonly parts: Part[] = [];
  private readonly materials = new Map<string, Material>();

  add(meshes: ColoredMesh[], matrix: Matrix, bodyColor?: Rgba): void {
    for (const { mesh, color = bodyColor, origin } of meshes) {
      const material = cached(this.materials, String(color), () => fallbackMaterial(mesh, color));
      this.parts.push({
        mesh,
        material,
        matrix: origin.some(Boolean) ? multiply(matrix, translation(origin)) : matrix,
      });
    }
  }
}

function localOrigin(faces: Face[]): Vec3 {
  const [x = 0, y = 0, z = 0] = faces[0]?.positions ?? [];
  const first: Vec3 = [x, y, z];
  const reach = Math.hypot(x, y, z) / FAR;
  const isFar = faces.every(({ positions }) => positions.every((value, at) => Math.abs(value - first[at % 3]) < reach));
  return isFar ? first : [0, 0, 0];
}

function join(faces: Face[], origin: Vec3, scale: number, budget: Budget): Mesh {
  const total = (key: "positions" | "indices"): number => faces.reduce((sum, face) => sum + face[key].length, 0);
  const positions = budget.floats(total("positions"));
  const normals = faces[0].normals && budget.floats(positions.length);
  const indices = new Uint32Array(budget.floats(total("indices")).buffer);
  let [start, corner] = [0, 0];
  for (const face of faces) {
    for (let at = 0; at < face.positions.length; at++) {
      positions[start + at] = (face.positions[at] - origin[at % 3]) * scale;
    }
    normals?.set(face.normals ?? [], start);
    for (const index of face.indices) indices[corner++] = start / 3 + index;
    start += face.positions.length;
  }
  return { positions, normals, indices };
}
