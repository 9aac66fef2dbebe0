/** Primvars, and their values at the corners of faces. */

import { type Rows, rowStart } from "../../../mesh/surface/rows.js";
import type { Channel } from "../../../mesh/surface/surface.js";
import type { Budget } from "../../../parsing/budget.js";
import type { Prim } from "../compose/prim.js";
import type { Numbers } from "../layer.js";
import type { Scope } from "../scope.js";

export interface Primvar {
  name: string;
  values: Numbers;
  /** Numbers in each value. */
  size: number;
  indices?: Numbers;
  interpolation: string;
}

/** The faces, lines or points that primvars are spread over. */
export interface Topology {
  pointCount: number;
  corners: Uint32Array;
  faces: Rows;
}

const USUAL_UV_SETS = ["st", "st0", "st_0", "UVMap", "uv", "map1"];

/** The prim's own, or else the constant one of the nearest prim above it. */
export function findPrimvar(prim: Prim, innermost: Scope | undefined, name: string): Primvar | undefined {
  for (let scope = innermost; scope; scope = scope.parent) {
    const primvar = readPrimvar(scope.prim, `primvars:${name}`);
    if (primvar && (scope.prim === prim || primvar.interpolation === "constant")) return primvar;
  }
  return undefined;
}

export function readPrimvar(prim: Prim, name: string, usual = "constant"): Primvar | undefined {
  const value = prim.value(name);
  const values = typeof value === "number" ? Float64Array.of(value) : value;
  if (!ArrayBuffer.isView(values)) return undefined;
  const size = Number(/[234]/.exec(prim.typeOf(name))?.[0] ?? 1);
  if (values.length < size) return undefined;
  const indices = prim.numbers(`${name}:indices`);
  const interpolation = String(prim.propertyMetadata(name, "interpolation") ?? usual);
  return { name, values, size, indices: indices?.length ? indices : undefined, interpolation };
}

/** For a texture that names no set, or one that the mesh lacks. */
export function usualUvs(prim: Prim): Primvar | undefined {
  const typed = prim.names("attributes", "primvars:").filter((name) => /^(texCoord2|float2)/.test(prim.typeOf(name)));
  const name = USUAL_UV_SETS.map((set) => `primvars:${set}`).find((set) => typed.includes(set)) ?? typed[0];
  return name === undefined ? undefined : readPrimvar(prim, name);
}

export function countOf({ values, size, indices }: Primvar): number {
  return indices?.length ?? Math.floor(values.length / size);
}

export function valueAt({ values, size, indices }: Primvar, element: number): number[] | undefined {
  const at = size * (indices ? indices[element] : element);
  return at >= 0 && at + size <= values.length ? [...values.subarray(at, at + size)] : undefined;
}

/** Which value each corner has: no `indices` means its point's. Undefined if the primvar has too few. */
export function spread(primvar: Primvar, topology: Topology, budget: Budget): Pick<Channel, "indices"> | undefined {
  const { pointCount, corners, faces } = topology;
  const { indices: given, interpolation, values, size } = primvar;
  const isByPoint = interpolation === "vertex" || interpolation === "varying";
  const needed = { uniform: faces.count, faceVarying: corners.length }[interpolation] ?? (isByPoint ? pointCount : 1);
  if (countOf(primvar) < needed) return undefined;
  if (isByPoint && !given && values.length === size * pointCount) return {};
  budget.spend(corners.byteLength);
  const indices = isByPoint ? corners.slice() : new Uint32Array(corners.length);
  if (interpolation === "faceVarying") for (let at = 0; at < indices.length; at++) indices[at] = at;
  if (interpolation === "uniform") {
    for (let face = 0; face < faces.count; face++) indices.fill(face, rowStart(faces, face), rowStart(faces, face + 1));
  }
  if (given) for (let at = 0; at < indices.length; at++) indices[at] = given[indices[at]];
  return { indices };
}

/** A copy with `size` numbers to a value. A primvar with fewer repeats its last. */
export function resized({ values, size: from }: Primvar, size: number, budget: Budget): Float32Array {
  const count = Math.floor(values.length / from);
  const copy = budget.floats(size * count);
  if (size === from) copy.set(values.subarray(0, copy.length));
  else {
    for (let at = 0; at < copy.length; at++) {
      copy[at] = values[from * Math.floor(at / size) + Math.min(at % size, from - 1)];
    }
  }
  return copy;
}
