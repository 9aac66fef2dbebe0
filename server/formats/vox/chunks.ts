/** The chunks of a MagicaVoxel file. */

import { Cursor } from "../../parsing/cursor.js";
import { checkNames, unreadable } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import { IDENTITY } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";

export type Attributes = Map<string, string>;

export interface VoxNode {
  isHidden: boolean;
  layer?: number;
  matrix: Matrix;
  children: number[];
  model?: number;
}

export interface VoxFile {
  models: { size: number[]; voxels: Uint8Array }[];
  nodes: Map<number, VoxNode>;
  hiddenLayers: Set<number | undefined>;
  materials: Map<number, Attributes>;
  /** sRGB r, g, b, a, from colour 1 on. */
  palette: ArrayLike<number>;
}

export function readChunks(bytes: Uint8Array): VoxFile {
  const file: VoxFile = {
    models: [],
    nodes: new Map(),
    hiddenLayers: new Set(),
    materials: new Map(),
    palette: defaultPalette(),
  };
  const main = new Cursor(bytes, 16);
  const end = main.uint32() + main.position;
  let size = [0, 0, 0];
  while (main.position < end) {
    const id = String.fromCharCode(...main.take(4));
    const length = main.uint32();
    // The size of its children, which follow as if they were its siblings.
    main.skip(4);
    const chunk = main.section(length, `The chunk ${quote(id)}`);
    if (id === "SIZE") size = size.map(() => chunk.uint32());
    else if (id === "XYZI") file.models.push({ size, voxels: chunk.take(4 * chunk.uint32()) });
    else if (id === "RGBA") file.palette = chunk.take(1024);
    else if (id === "MATL") file.materials.set(chunk.uint32(), attributes(chunk));
    else if (id === "MATT") file.materials.set(chunk.uint32(), oldMaterial(chunk));
    else if (id === "nTRN" || id === "nGRP" || id === "nSHP") file.nodes.set(chunk.uint32(), node(id, chunk));
    else if (id === "LAYR") {
      const layer = chunk.uint32();
      if (attributes(chunk).get("_hidden") === "1") file.hiddenLayers.add(layer);
    }
    checkNames(file.models.length + file.nodes.size + file.materials.size + file.hiddenLayers.size, "chunks");
  }
  return file;
}

function attributes(chunk: Cursor): Attributes {
  const text = (): string => Buffer.from(chunk.take(chunk.uint32()).subarray(0, 256)).toString("latin1");
  const entries: Attributes = new Map();
  const count = chunk.uint32();
  checkNames(count, "attributes");
  for (let at = 0; at < count; at++) entries.set(text(), text());
  return entries;
}

/** A type, its weight, and a bit for each property that follows: plastic, then roughness. */
function oldMaterial(chunk: Cursor): Attributes {
  const type = ["_diffuse", "_metal", "_glass", "_emit"][chunk.uint32()];
  const material: Attributes = new Map(Object.entries({ _type: type, _weight: String(chunk.float()) }));
  const properties = chunk.uint32();
  if (properties & 1) chunk.skip(4);
  if (properties & 2) material.set("_rough", String(chunk.float()));
  return material;
}

/** Of an animated transform or shape, the first frame. */
function node(id: string, chunk: Cursor): VoxNode {
  const base: VoxNode = { isHidden: attributes(chunk).get("_hidden") === "1", matrix: IDENTITY, children: [] };
  if (id === "nSHP") return { ...base, model: chunk.uint32() > 0 ? chunk.uint32() : undefined };
  if (id === "nGRP") {
    for (let left = chunk.uint32(); left > 0; left--) base.children.push(chunk.uint32());
    return base;
  }
  const [child, , layer, frames] = [0, 1, 2, 3].map(() => chunk.uint32());
  return { ...base, layer, children: [child], matrix: frames > 0 ? transform(attributes(chunk)) : IDENTITY };
}

/** A rotation is a byte: the columns of the first two rows' entries, in two bits each, then the three rows' signs. */
function transform(frame: Attributes): Matrix {
  const bits = Number(frame.get("_r") ?? 4);
  const [first, second] = [bits & 3, (bits >> 2) & 3];
  const offset = (frame.get("_t") ?? "0 0 0").trim().split(/\s+/).map(Number);
  if (first === second || first === 3 || second === 3 || offset.length !== 3 || !offset.every(Number.isFinite)) {
    throw unreadable("A node has a rotation or a translation that is not valid.");
  }
  const matrix = [...new Array(12).fill(0), ...offset, 1];
  for (const [row, column] of [first, second, 3 - first - second].entries())
    matrix[4 * column + row] = bits & (16 << row) ? -1 : 1;
  return matrix;
}

/** A colour cube of six levels without its black, then ramps of red, green, blue and grey. */
function defaultPalette(): number[] {
  const colors: number[] = [];
  for (let at = 0; at < 215; at++)
    colors.push(...[36, 6, 1].map((step) => 255 - 51 * (Math.floor(at / step) % 6)), 255);
  for (const channels of [1, 2, 4, 7]) {
    for (const level of [14, 13, 11, 10, 8, 7, 5, 4, 2, 1])
      colors.push(...[1, 2, 4].map((bit) => (channels & bit ? 17 * level : 0)), 255);
  }
  return colors;
}
