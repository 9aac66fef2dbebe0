/** Splits an object's mesh into meshes of one material each. Together they are as closed and as smooth as it was. */

import { cornerNormals, weldIndices } from "../../mesh/corner-normals.js";
import { CORNER_SIZE, LAYOUT, MeshBuilder } from "../../mesh/mesh-builder.js";
import { narrowPositions } from "../../mesh/narrow.js";
import { cached } from "../../parsing/cached.js";
import { ABSENT } from "../../parsing/xml/index.js";
import type { Matrix, Mesh, Texture } from "../../scene/model.js";
import { advisory } from "../../scene/warnings.js";
import { Atlas, sharedTexture } from "./bake.js";
import { NO_COLOR, toLinear, WHITE } from "./colors.js";
import { interpolate, MAX_GRADIENT_DEPTH } from "./layers.js";
import type { MeshData } from "./mesh-data.js";
import { filamentColor, type Volume } from "./slicer.js";
import { evenTree, type Leaf, type Point, Subdivision, type Triangle } from "./subdivision.js";
import { isOpaque, type Survey, survey } from "./survey.js";
import { type PropertySources, TriangleProperties } from "./triangle-properties.js";

const UNKNOWN_PAINT = advisory("Some paint is left out, because the file does not give its filament's colour.");
const EVEN_TREES = Array.from({ length: MAX_GRADIENT_DEPTH + 1 }, (_, depth) => evenTree(depth));
const NORMAL_START = LAYOUT.normals.start;
const VARIED = "varied";

export interface Surface {
  mesh: Mesh;
  matrix: Matrix;
  /** A packed colour. `NO_COLOR` means the instance's colour. */
  color: number;
  texture?: Texture;
  /** Its pieces run into each other or into other surfaces, as beams do, so it bounds no solid that could be cut. */
  overlaps?: boolean;
  /** The extruder that gave it its colour, by paint or by its volume. */
  extruder?: number;
  isPainted?: boolean;
  /** Which of the slicer's volumes it belongs to. A later one shows where two are flush. */
  volume?: number;
}

/** A packed colour, minus a painted extruder, vertex colours or a texture. */
type BatchKey = number | typeof VARIED | Texture;

interface Batch {
  builder: MeshBuilder;
  look: Omit<Surface, "mesh" | "matrix">;
  hasColors: boolean;
}

export function buildSurfaces(data: MeshData, sources: PropertySources): Surface[] {
  if (data.triangleCount === 0) return [];
  const { object, volumes, state, project } = sources;
  const { positions, matrix } = narrowPositions(data.coordinates());
  const mesh = { positions, indices: data.indices() };
  if (data.highestIndex >= data.vertexCount) {
    const fault = `have corners that are not among its ${data.vertexCount} vertices`;
    state.warn(`Triangles of object ${object.id} ${fault}, and are left out.`);
  } else if (!data.properties && !data.paint && object.pid === ABSENT && volumes.length === 0) {
    return [{ mesh, matrix, color: NO_COLOR }];
  }
  const cursor = new TriangleProperties(data, sources);
  const plan = survey(data, cursor, state);
  if (!plan.only) return new Splitter(data, positions, sources, cursor, plan).split(matrix);
  const { color, extruder } = plan.only;
  if (color !== NO_COLOR || extruder === 0) return [{ mesh, matrix, color }];
  return [{ mesh, matrix, color: filamentColor(project, extruder), extruder }];
}

class Splitter {
  private readonly indices: Uint32Array;
  private readonly normals?: Float32Array;
  private readonly subdivision: Subdivision;
  private readonly atlas?: Atlas;
  private readonly paintNodes: Uint32Array;
  private readonly paintRoots: Uint32Array;
  private readonly volumeNumbers: Map<Volume, number>;
  private readonly batches = new Map<Volume | undefined, Map<BatchKey, Batch>>();
  private readonly corner = new Float64Array(CORNER_SIZE).fill(1);
  private readonly color = this.corner.subarray(LAYOUT.colors.start);
  private readonly uv = this.corner.subarray(LAYOUT.uvs.start);
  /** The triangle in hand, its texture, and whether a mesh has counted it yet. */
  private triangle = 0;
  private texture?: Texture;
  private isCounted = false;

  constructor(
    data: MeshData,
    positions: Float32Array,
    private readonly sources: PropertySources,
    private readonly cursor: TriangleProperties,
    private readonly plan: Survey,
  ) {
    const drawn = data.indices().slice();
    for (let hidden = plan.isDrawn.indexOf(0); hidden >= 0; hidden = plan.isDrawn.indexOf(0, hidden + 1)) {
      drawn[3 * hidden] = drawn[3 * hidden + 1] = drawn[3 * hidden + 2] = 0;
    }
    this.indices = plan.isDivided ? weldIndices(positions, drawn) : drawn;
    if (plan.isDivided) this.normals = cornerNormals(positions, this.indices);
    if (plan.atlasTriangles > 0) this.atlas = Atlas.create(plan.atlasTriangles, sources.state);
    this.volumeNumbers = new Map(sources.volumes.map((volume, at) => [volume, at]));
    this.subdivision = new Subdivision(positions);
    this.paintNodes = data.paint?.nodes.view() ?? new Uint32Array(0);
    this.paintRoots = data.paint?.roots.view() ?? new Uint32Array(0);
  }

  split(matrix: Matrix): Surface[] {
    const { subdivision, cursor, atlas } = this;
    if (this.paintRoots.length > 0 || this.plan.gradientDepth > 0) {
      this.forEachTree((triangle, nodes, root) => subdivision.mark(triangle, nodes, root));
    }
    const leaf: Leaf = (a, b, c, extruder) => this.addLeaf(a, b, c, extruder);
    this.forEachTree((triangle, nodes, root) => {
      this.isCounted = false;
      if (atlas && cursor.stack && this.texture === atlas.texture) atlas.add(cursor.stack);
      subdivision.list(triangle, nodes, root, leaf);
    });
    const batches = [...this.batches.values()].flatMap((byKey) => [...byKey.values()]);
    const hasDefaultNormals = this.plan.isDivided;
    return batches.map(({ builder, look }) => ({ ...look, matrix, mesh: { ...builder.finish(), hasDefaultNormals } }));
  }

  private forEachTree(visit: (triangle: Triangle, nodes: Uint32Array, root: number) => void): void {
    const { cursor, plan, indices, paintRoots } = this;
    for (let triangle = 0; triangle < plan.isDrawn.length; triangle++) {
      if (!plan.isDrawn[triangle]) continue;
      cursor.moveTo(triangle);
      const { stack } = cursor;
      this.triangle = triangle;
      this.texture = stack?.textured[0] && (sharedTexture(stack, this.sources.state) ?? this.atlas?.texture);
      const corners: Triangle = [
        { vertex: indices[3 * triangle], s: 0, t: 0 },
        { vertex: indices[3 * triangle + 1], s: 1, t: 0 },
        { vertex: indices[3 * triangle + 2], s: 0, t: 1 },
      ];
      const isShaded = stack && plan.gradientDepth > 0 && (stack.isProduct || stack.textured.length === 0);
      if (triangle < paintRoots.length && paintRoots[triangle] > 0)
        visit(corners, this.paintNodes, paintRoots[triangle]);
      else visit(corners, EVEN_TREES[isShaded ? Math.min(stack.gradientDepth(), plan.gradientDepth) : 0], 0);
    }
  }

  private addLeaf(a: Point, b: Point, c: Point, painted: number): void {
    const { cursor } = this;
    const key = this.keyOf(painted);
    const batch = this.batches.get(cursor.volume)?.get(key) ?? this.addBatch(key);
    this.sources.state.countPiece();
    if (!this.isCounted) batch.builder.fileTriangles++;
    this.isCounted = true;
    if (batch.hasColors && !cursor.stack) this.color.set(toLinear(cursor.color));
    this.addCorner(batch, a);
    this.addCorner(batch, b);
    this.addCorner(batch, c);
  }

  private keyOf(painted: number): BatchKey {
    const { project, state } = this.sources;
    if (painted > 0 && !project.filaments[painted - 1]) state.warn(UNKNOWN_PAINT);
    if (painted > 0 && filamentColor(project, painted) !== NO_COLOR)
      return project.filaments[painted - 1] ? -painted : -1;
    const { stack, color } = this.cursor;
    return this.texture ?? (stack || (this.plan.isVaried && isOpaque(color)) ? VARIED : color);
  }

  private addBatch(key: BatchKey): Batch {
    const byKey = cached(this.batches, this.cursor.volume, () => new Map<BatchKey, Batch>());
    return cached(byKey, key, () => this.createBatch(key));
  }

  private createBatch(key: BatchKey): Batch {
    const { project, state } = this.sources;
    const { volume } = this.cursor;
    state.countResource();
    const texture = typeof key === "object" ? key : undefined;
    const look: Batch["look"] = { color: typeof key === "number" ? key : WHITE, texture };
    look.volume = volume && this.volumeNumbers.get(volume);
    const extruder = key === NO_COLOR ? volume?.extruder : Math.max(-look.color, 0);
    if (extruder)
      Object.assign(look, { color: filamentColor(project, extruder), extruder, isPainted: key !== NO_COLOR });
    const hasColors = texture ? this.plan.tinted.has(texture) : key === VARIED;
    return { builder: new MeshBuilder({ normals: this.normals, colors: hasColors, uvs: texture }), look, hasColors };
  }

  private addCorner({ builder, look, hasColors }: Batch, { vertex, s, t }: Point): void {
    const { corner, normals, atlas, uv } = this;
    const { stack } = this.cursor;
    this.subdivision.copyPosition(vertex, corner);
    for (let axis = 0, at = 9 * this.triangle; normals && axis < 3; axis++, at++) {
      corner[NORMAL_START + axis] = (1 - s - t) * normals[at] + s * normals[at + 3] + t * normals[at + 6];
    }
    if (stack && hasColors) stack.blend(s, t, this.color);
    if (atlas && look.texture === atlas.texture) atlas.locate(s, t, uv);
    else if (stack && look.texture) {
      for (let lane = 0; lane < 2; lane++) uv[lane] = interpolate(stack.textured[0].values, lane, s, t);
    }
    builder.addCorner(corner);
  }
}
