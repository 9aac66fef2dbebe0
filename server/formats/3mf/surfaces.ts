/** Splits an object's mesh into meshes of one material each. */

import { IndexList } from "../../mesh/index-list.js";
import { narrowPositions } from "../../mesh/narrow.js";
import { ABSENT } from "../../parsing/xml/index.js";
import type { Matrix, Mesh, Texture } from "../../scene/model.js";
import { NO_COLOR, toLinear, WHITE } from "./colors.js";
import type { MeshData } from "./mesh-data.js";
import type { PropertyGroup } from "./properties.js";
import { type PropertySources, TriangleProperties } from "./triangle-properties.js";

/** With more plain colours than this, one mesh with vertex colours is cheaper than a mesh for each. */
const MAX_PLAIN_COLORS = 32;
const VARIED = -1;

export interface Surface {
  mesh: Mesh;
  matrix: Matrix;
  /** A packed colour. `NO_COLOR` means the instance's colour. */
  color: number;
  texture?: Texture;
  /** Its pieces run into each other or into other surfaces, as beams do, so it bounds no solid that could be cut. */
  overlaps?: boolean;
  /** Which of the slicer's volumes it belongs to. A later one shows where two are flush. */
  volume?: number;
}

/** A packed colour, `VARIED` for vertex colours, or a textured group. */
type BatchKey = number | PropertyGroup;

interface Batch {
  indices: IndexList;
  /** For each new vertex: the object's vertex, and the colour or texture coordinate that it has here. */
  sources: IndexList;
  values: IndexList;
}

export function buildSurfaces(data: MeshData, sources: PropertySources): Surface[] {
  if (data.triangleCount === 0) return [];
  const { positions, matrix } = narrowPositions(data.coordinates());
  const hasValidIndices = data.highestIndex < data.vertexCount;
  if (!hasValidIndices) {
    const fault = `have corners that are not among its ${data.vertexCount} vertices`;
    sources.state.warn(`Triangles of object ${sources.object.id} ${fault}, and are left out.`);
  }
  const isVaried = needsVertexColors(data, sources);
  const only = hasValidIndices && !isVaried ? onlyColor(data, sources) : undefined;
  if (only !== undefined) return [{ mesh: { positions, indices: data.indices() }, matrix, color: only }];
  return Array.from(sortTriangles(data, sources, isVaried), ([key, batch]) => ({
    mesh: toMesh(batch, key, positions),
    matrix,
    color: typeof key === "number" && key !== VARIED ? key : WHITE,
    texture: typeof key === "number" ? undefined : key.texture?.(),
  }));
}

/** A plain colour that all triangles share, if there is one. The mesh then needs no splitting. */
function onlyColor(data: MeshData, sources: PropertySources): number | undefined {
  if (!data.properties && !data.paint && sources.object.pid === ABSENT && sources.volumes.length === 0) return NO_COLOR;
  const cursor = new TriangleProperties(data, sources);
  let color: number | undefined;
  for (let triangle = 0; triangle < data.triangleCount; triangle++) {
    if (!cursor.moveTo(triangle) || cursor.textured) return undefined;
    color ??= cursor.corners[0];
    if (cursor.corners[0] !== color) return undefined;
  }
  return color;
}

function needsVertexColors(data: MeshData, sources: PropertySources): boolean {
  if (!data.properties) return false;
  const cursor = new TriangleProperties(data, sources);
  const { corners } = cursor;
  const colors = new Set<number>();
  for (let triangle = 0, last = NO_COLOR; triangle < data.triangleCount; triangle++) {
    if (!cursor.moveTo(triangle) || cursor.textured) continue;
    if (corners[0] !== corners[1] || corners[0] !== corners[2]) return true;
    if (corners[0] !== last && colors.add(corners[0]).size > MAX_PLAIN_COLORS) return true;
    last = corners[0];
  }
  return false;
}

function sortTriangles(data: MeshData, sources: PropertySources, isVaried: boolean): Map<BatchKey, Batch> {
  const cursor = new TriangleProperties(data, sources);
  const indices = data.indices();
  const batches = new Map<BatchKey, Batch>();
  const copies = new VertexCopies(data.vertexCount);
  for (let at = 0; at < indices.length; at += 3) {
    if (Math.max(indices[at], indices[at + 1], indices[at + 2]) >= data.vertexCount || !cursor.moveTo(at / 3)) continue;
    const key = cursor.textured ?? (isVaried && cursor.corners[0] !== NO_COLOR ? VARIED : cursor.corners[0]);
    let batch = batches.get(key);
    if (!batch) {
      sources.state.countResource();
      batch = { indices: new IndexList(), sources: new IndexList(), values: new IndexList() };
      batches.set(key, batch);
    }
    for (let corner = 0; corner < 3; corner++) copies.add(batch, indices[at + corner], cursor.corners[corner]);
  }
  return batches;
}

/** Remembers each vertex's latest copy, which neighbouring triangles nearly always can share. */
class VertexCopies {
  private readonly batches: (Batch | undefined)[];
  private readonly values: Uint32Array;
  private readonly copies: Uint32Array;

  constructor(vertexCount: number) {
    this.batches = new Array(vertexCount);
    this.values = new Uint32Array(vertexCount);
    this.copies = new Uint32Array(vertexCount);
  }

  add(batch: Batch, vertex: number, value: number): void {
    if (this.batches[vertex] !== batch || this.values[vertex] !== value) {
      this.batches[vertex] = batch;
      this.values[vertex] = value;
      this.copies[vertex] = batch.sources.length;
      batch.sources.push(vertex);
      batch.values.push(value);
    }
    batch.indices.push(this.copies[vertex]);
  }
}

function toMesh(batch: Batch, key: BatchKey, positions: Float32Array): Mesh {
  const mesh: Mesh = { positions: gather(positions, 3, batch.sources.view()), indices: batch.indices.view() };
  const values = batch.values.view();
  if (key === VARIED) mesh.colors = linearColors(values);
  if (typeof key === "number") return mesh;
  mesh.uvs = gather(key.uvs, 2, values);
  const tints = key.surfaceColors();
  if (tints.length > 0 && values.some((index) => tints[index] !== WHITE)) {
    mesh.colors = linearColors(values.map((index) => tints[index]));
  }
  return mesh;
}

function gather(from: ArrayLike<number>, width: number, indices: Uint32Array): Float32Array {
  const to = new Float32Array(width * indices.length);
  for (let at = 0; at < indices.length; at++) {
    for (let lane = 0; lane < width; lane++) to[width * at + lane] = from[width * indices[at] + lane];
  }
  return to;
}

function linearColors(packed: Uint32Array): Float32Array {
  const colors = new Float32Array(4 * packed.length);
  for (let at = 0; at < packed.length; at++) {
    const color = toLinear(packed[at]);
    for (let channel = 0; channel < 4; channel++) colors[4 * at + channel] = color[channel];
  }
  return colors;
}
