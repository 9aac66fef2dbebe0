/** Gathers beams into meshes of one material each. */

import { ABSENT } from "../../../parsing/xml/index.js";
import type { Matrix, Mesh, Vec3 } from "../../../scene/model.js";
import { NO_COLOR, toLinear, WHITE } from "../colors.js";
import { flatten } from "../flatten.js";
import type { PropertyGroup } from "../properties.js";
import type { Surface } from "../surfaces.js";
import type { PropertySources } from "../triangle-properties.js";
import type { Beam } from "./data.js";

/** The triangles of one beam, and a function that gives their vertices. */
export interface Piece {
  beam: Beam;
  vertexCount: number;
  indices: ArrayLike<number>;
  place: (beam: Beam, sink: (position: Vec3, normal: Vec3, along: number) => void) => void;
}

type Sources = Pick<PropertySources, "object" | "properties" | "state">;

export function writeSurfaces(pieces: Piece[], matrix: Matrix, sources: Sources): Surface[] {
  const batches = new Map<PropertyGroup | undefined, Piece[]>();
  for (const piece of pieces) {
    const group = groupOf(piece.beam, sources);
    if (!batches.get(group)?.push(piece)) batches.set(group, [piece]);
  }
  return Array.from(batches, ([group, batch]) => {
    const { texture, uvs, colors } = group ? flatten(group) : { texture: undefined, uvs: [], colors: [] };
    const color = colors[batch[0].beam.p1] ?? NO_COLOR;
    const isPlain = !group || batch.every(({ beam }) => colors[beam.p1] === color && colors[beam.p2] === color);
    const mesh = writeGeometry(batch);
    if (texture) {
      mesh.uvs = writeAlong(batch, mesh, 2, (index) => [uvs[2 * index], uvs[2 * index + 1]]);
    }
    if (!isPlain && colors.length > 0) mesh.colors = writeAlong(batch, mesh, 4, (at) => toLinear(colors[at] || WHITE));
    return {
      mesh,
      matrix,
      color: mesh.colors ? WHITE : color || (texture ? WHITE : NO_COLOR),
      texture,
      overlaps: true,
    };
  });
}

function groupOf({ pid, p1, p2 }: Beam, { object, properties, state }: Sources): PropertyGroup | undefined {
  if (pid === ABSENT) return undefined;
  const group = properties.groups.get(pid);
  if (!group) return state.warn(`Property group ${pid} is not defined, so its colours are left out.`);
  if (Math.max(p1, p2) < group.count) return group;
  return state.warn(`Object ${object.id} uses properties past the end of group ${pid}, so they are left out.`);
}

function writeGeometry(pieces: Piece[]): Mesh {
  const positions = new Float32Array(3 * pieces.reduce((sum, piece) => sum + piece.vertexCount, 0));
  const normals = new Float32Array(positions.length);
  const indices = new Uint32Array(pieces.reduce((sum, piece) => sum + piece.indices.length, 0));
  let [vertex, corner] = [0, 0];
  const write = (position: Vec3, normal: Vec3): void => {
    for (let axis = 0; axis < 3; axis++) {
      positions[3 * vertex + axis] = position[axis];
      normals[3 * vertex + axis] = normal[axis];
    }
    vertex++;
  };
  for (const piece of pieces) {
    for (let at = 0; at < piece.indices.length; at++) indices[corner++] = vertex + piece.indices[at];
    piece.place(piece.beam, write);
  }
  return { positions, normals, indices };
}

/** A property varies along the beam's axis, and each vertex takes that of the nearest point on it. */
function writeAlong(pieces: Piece[], mesh: Mesh, width: number, property: (index: number) => number[]): Float32Array {
  const values = new Float32Array((width * mesh.positions.length) / 3);
  let at = 0;
  for (const { beam, place } of pieces) {
    const [from, to] = [property(beam.p1), property(beam.p2)];
    place(beam, (_position, _normal, along) => {
      for (let lane = 0; lane < width; lane++) values[at++] = from[lane] + along * (to[lane] - from[lane]);
    });
  }
  return values;
}
