/** Meshes exact surfaces with OpenCASCADE. */

import { createRequire } from "node:module";
import { checkTriangles } from "../../parsing/problems.js";
import { type EmscriptenOptions, WasmReader } from "../../parsing/wasm-reader.js";
import type { Limits } from "../../scene/limits.js";
import type { Vec3 } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import type { Face } from "./faces.js";
import { addNormals } from "./normals.js";

interface Parameters {
  linearDeflectionType: "bounding_box_ratio";
  linearDeflection: number;
  angularDeflection: number;
}

/** In millimetres, with linear colours. A face's `first` and `last` count triangles. */
export interface OcctMesh {
  color?: Vec3;
  brep_faces: { first: number; last: number; color: Vec3 | null }[];
  attributes: { position: { array: number[] } };
  index: { array: number[] };
}

export interface OcctNode {
  name: string;
  meshes: number[];
  children: OcctNode[];
}

interface Result {
  root?: OcctNode;
  meshes?: OcctMesh[];
}

export interface Occt {
  ReadStepFile(bytes: Uint8Array, parameters: Parameters): Result;
  ReadIgesFile(bytes: Uint8Array, parameters: Parameters): Result;
}

/** How far a chord may stray from its curve. */
const DEFLECTION_PIXELS = 0.25;
/** /inspect draws nothing, and always meshes as for this size. */
const PIXELS = { min: 128, inspect: 1024, max: 4096 };
/** Radians. The linear deflection decides for large curves, and this for small ones. */
const ANGLE = { small: 0.8, large: 0.5 };
const TANGENT_ANGLE = 0.35;

export function occtReader(format: string): WasmReader<Occt> {
  const create = (options: EmscriptenOptions): Promise<Occt> =>
    createRequire(import.meta.url)("occt-import-js")(options);
  return new WasmReader(format, "occt-import-js/dist/occt-import-js.wasm", create);
}

/**
 * How many pixels to mesh a model for, which is `size` of its own units across. It is a power of two, so that like
 * pictures get like meshes. A camera that is close needs more than one that frames the model.
 */
export function pixelsAcross({ framedPixels = PIXELS.inspect, pixelSize = Infinity }: ReadContext, size = 0): number {
  const pixels = Math.max(PIXELS.min, framedPixels, size / pixelSize);
  return 2 ** Math.ceil(Math.log2(Math.min(PIXELS.max, pixels)));
}

export function tessellation(pixels: number): Parameters {
  return {
    linearDeflectionType: "bounding_box_ratio",
    // The library's ratio is to the mean side of the box, which is about half of what a picture frames.
    linearDeflection: (2 * DEFLECTION_PIXELS) / pixels,
    angularDeflection: pixels <= 256 ? ANGLE.small : ANGLE.large,
  };
}

/** A face that the library could not mesh has no triangles. */
export function facesOf(meshes: OcctMesh[], limits: Limits, colorOf: (rgb: Vec3) => Face["color"]): Face[] {
  checkTriangles(
    meshes.reduce((sum, { index }) => sum + index.array.length / 3, 0),
    limits,
  );
  const faces = meshes.flatMap((mesh) =>
    mesh.brep_faces.map(({ first, last, color }): Face => {
      const rgb = color ?? mesh.color;
      return last < first
        ? { positions: [], indices: [] }
        : { ...cutOut(mesh, first, last), color: rgb && colorOf(rgb) };
    }),
  );
  addNormals(faces, TANGENT_ANGLE);
  return faces;
}

export function countUnmeshed(faces: Face[]): number {
  return faces.filter(({ indices }) => indices.length === 0).length;
}

/** A face's vertices follow each other, and no other face uses them. */
function cutOut({ attributes, index }: OcctMesh, first: number, last: number): Face {
  const corners = index.array.slice(3 * first, 3 * last + 3);
  const lowest = corners.reduce((a, b) => Math.min(a, b));
  const highest = corners.reduce((a, b) => Math.max(a, b));
  const positions = attributes.position.array.slice(3 * lowest, 3 * highest + 3);
  return { positions, indices: corners.map((vertex) => vertex - lowest) };
}
