/** Geometry as most formats store it: one pool of positions, and attributes that may differ at each corner. */

import type { Mesh } from "../../scene/model.js";
import { areAllBelow } from "../index-range.js";
import type { Narrowed } from "../narrow.js";
import type { Rows } from "./rows.js";

/** Marks a missing index. Like any index past a channel's end, it leaves its face without that attribute. */
export const NONE = 0xffffffff;

export interface Channel {
  values: Float32Array;
  /** For each corner. Without them, a corner has its vertex's value. */
  indices?: Uint32Array;
}

export const CHANNEL_SIZES = { normals: 3, uvs: 2, uvs2: 2, colors: 4 } as const;

export type ChannelName = keyof typeof CHANNEL_SIZES;

export interface Surface extends Narrowed, Partial<Record<ChannelName, Channel>> {
  kind?: Mesh["kind"];
  /** Vertices, each in range. */
  corners: Uint32Array;
  /** Polygons, or else single lines or points. */
  faces: Rows;
  /** For each face with holes: how many of its corners come before each hole's first. */
  holes?: Map<number, number[]>;
  /** The material index of each face, or one for all. */
  materials: Uint32Array | number;
  /** For faces without normals. */
  creaseAngle?: number;
}

function isUsableNormal(values: Float32Array, index: number): boolean {
  if (3 * index >= values.length) return false;
  const size = Math.abs(values[3 * index]) + Math.abs(values[3 * index + 1]) + Math.abs(values[3 * index + 2]);
  return size > 0 && size < Infinity;
}

export function hasNormals({ normals, corners }: Surface, start: number, end: number): boolean {
  if (!normals) return false;
  const indices = normals.indices ?? corners;
  for (let at = start; at < end; at++) if (!isUsableNormal(normals.values, indices[at])) return false;
  return true;
}

export function hasUvs({ uvs, corners }: Surface, start: number, end: number): boolean {
  if (!uvs) return false;
  const indices = uvs.indices ?? corners;
  for (let at = start; at < end; at++) if (2 * indices[at] >= uvs.values.length) return false;
  return true;
}

/** Whether `hasNormals` and `hasUvs` are sure to give one answer for every face. It is far quicker than asking. */
export function hasUniformChannels({ normals, uvs, corners }: Surface): boolean {
  if (uvs && !areAllBelow(uvs.indices ?? corners, uvs.values.length / 2)) return false;
  if (!normals) return true;
  return areAllBelow(normals.indices ?? corners, normals.values.length / 3) && areAllUsable(normals.values);
}

function areAllUsable(normals: Float32Array): boolean {
  for (let index = 0; 3 * index < normals.length; index++) if (!isUsableNormal(normals, index)) return false;
  return true;
}

/** OBJ and PLY put v = 0 at the image's bottom. */
export function flipUvs(uvs: Float32Array): Float32Array {
  for (let at = 0; at < uvs.length; at += 2) {
    if (!Number.isFinite(uvs[at] + uvs[at + 1])) uvs.fill(0, at, at + 2);
    uvs[at + 1] = 1 - uvs[at + 1];
  }
  return uvs;
}

/** Every vertex as a point. Normals are kept only if all of them point somewhere. */
export function pointCloud(positions: Float32Array, colors?: Float32Array, normals?: Float32Array): Mesh {
  const mesh: Mesh = { kind: "points", positions, colors };
  return normals?.length === positions.length && areAllUsable(normals) ? { ...mesh, normals } : mesh;
}
