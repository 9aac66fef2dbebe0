import { checkParts, checkTriangles } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import type { Material, Mesh, Part } from "../../scene/model.js";
import { FaceList } from "../face-list.js";
import { triangulate } from "../triangulate/index.js";
import { Gatherer } from "./gather.js";
import { groupRows, type Rows, rowStart } from "./rows.js";
import { CHANNEL_SIZES, type ChannelName, hasNormals, hasUniformChannels, hasUvs, type Surface } from "./surface.js";

export type MaterialFor = (material: number, mesh: Mesh) => Material;

type Holes = (face: number) => number[] | undefined;

/** The faces of a surface that have one key. */
interface Piece {
  key: number;
  mesh: Mesh;
  corners: Uint32Array;
  faces: Rows;
  holes: Holes;
}

const NO_HOLES: number[] = [];
/** A face's key is its material, then a bit each for normals and uvs. */
const [WITH_NORMALS, WITH_UVS, MATERIAL_SHIFT] = [1, 2, 2];

/** One part for each material of each surface, and another where only some of its faces have normals or uvs. */
export function toParts(
  surfaces: Surface[],
  materialFor: MaterialFor,
  limits: Limits,
  fansCrossedQuads = false,
): Part[] {
  const parts: Part[] = [];
  let drawn = 0;
  const check = (count: number): void => checkTriangles(drawn + count, limits);
  for (const surface of surfaces) {
    for (const { key, mesh, corners, faces, holes } of split(surface)) {
      if (surface.kind) mesh.kind = surface.kind;
      else if (!mesh.normals) mesh.creaseAngle = surface.creaseAngle;
      const isReady = surface.kind || (!faces.starts && faces.width === 3);
      const whole = isReady
        ? { ...mesh, indices: corners }
        : triangulate(mesh, toFaceList(corners, faces, holes), check, fansCrossedQuads);
      const count = (whole.indices?.length ?? 0) / (surface.kind ? faces.width : 3);
      check(count);
      drawn += count;
      if (count === 0) continue;
      const material = materialFor(key >>> MATERIAL_SHIFT, whole);
      // Colours beside a texture are a default grey or a coarse copy of it, and would only darken it.
      if (material.textures.color) whole.colors = undefined;
      parts.push({ mesh: whole, material, matrix: surface.matrix });
    }
  }
  return parts;
}

function* split(surface: Surface): Generator<Piece> {
  if (surface.faces.count === 0) return;
  const shared = sharedKey(surface);
  if (shared !== undefined && channelsOf(surface, shared).every((name) => followsVertices(surface, name))) {
    const mesh: Mesh = { positions: surface.positions };
    for (const name of channelsOf(surface, shared)) mesh[name] = surface[name]?.values;
    yield {
      key: shared,
      mesh,
      corners: surface.corners,
      faces: surface.faces,
      holes: (face) => surface.holes?.get(face),
    };
    return;
  }
  const keys = new Uint32Array(surface.faces.count);
  for (let face = 0; face < keys.length; face++) keys[face] = shared ?? keyOf(surface, face);
  const groups = groupRows(keys);
  checkParts(groups.size);
  const gatherer = new Gatherer(surface);
  for (const [key, faces] of groups) {
    const holes: Holes = (face) => surface.holes?.get(faces[face]);
    yield { key, ...gatherer.gather(faces, channelsOf(surface, key)), faces: selectRows(surface.faces, faces), holes };
  }
}

function keyOf(surface: Surface, face: number): number {
  const start = rowStart(surface.faces, face);
  const end = rowStart(surface.faces, face + 1);
  const material = typeof surface.materials === "number" ? surface.materials : surface.materials[face];
  const normals = hasNormals(surface, start, end) ? WITH_NORMALS : 0;
  return (material << MATERIAL_SHIFT) | normals | (hasUvs(surface, start, end) ? WITH_UVS : 0);
}

function sharedKey(surface: Surface): number | undefined {
  const key = keyOf(surface, 0);
  if (typeof surface.materials === "number" && hasUniformChannels(surface)) return key;
  for (let face = 1; face < surface.faces.count; face++) if (keyOf(surface, face) !== key) return undefined;
  return key;
}

function channelsOf(surface: Surface, key: number): ChannelName[] {
  const names: ChannelName[] = surface.colors ? ["colors"] : [];
  if (key & WITH_NORMALS) names.push("normals");
  if (key & WITH_UVS) names.push("uvs");
  if (surface.uvs2) names.push("uvs2");
  return names;
}

/** True as well of "f 1/1 2/2 3/3", whose arrays can then be used as they are. */
function followsVertices(surface: Surface, name: ChannelName): boolean {
  const channel = surface[name];
  if (!channel?.indices) return true;
  if (channel.values.length / CHANNEL_SIZES[name] !== surface.positions.length / 3) return false;
  const [own, corners] = [channel.indices, surface.corners].map(
    ({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength),
  );
  return Buffer.compare(own, corners.subarray(0, own.length)) === 0;
}

function selectRows({ width, starts: all }: Rows, rows: Uint32Array): Rows {
  if (!all) return { count: rows.length, width };
  const starts = new Uint32Array(rows.length + 1);
  for (let at = 0; at < rows.length; at++) starts[at + 1] = starts[at] + all[rows[at] + 1] - all[rows[at]];
  return { count: rows.length, width, starts };
}

function toFaceList(corners: Uint32Array, faces: Rows, holes: Holes): FaceList {
  const list = new FaceList();
  for (let face = 0, at = 0; face < faces.count; face++) {
    const start = at;
    for (const offset of holes(face) ?? NO_HOLES) {
      for (; at < start + offset; at++) list.addCorner(corners[at]);
      list.endRing();
    }
    for (const end = rowStart(faces, face + 1); at < end; at++) list.addCorner(corners[at]);
    list.endRing();
    list.endFace();
  }
  return list;
}
