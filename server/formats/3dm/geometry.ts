/** Turns Rhino's geometry into meshes. */

import { narrowPositions } from "../../mesh/narrow.js";
import { decodeColors } from "../../mesh/surface/colors.js";
import { flipUvs, pointCloud } from "../../mesh/surface/surface.js";
import type { Budget } from "../../parsing/budget.js";
import { checkTriangles, unreadable } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { IDENTITY } from "../../scene/matrix.js";
import type { Mesh } from "../../scene/model.js";
import { extrude, type Shape, toLines } from "./curves.js";
import { type Color, listOf, type Of, type Rhino } from "./library.js";

interface Buffers {
  position: Float32Array;
  index: Uint32Array;
  normal?: Float32Array;
  uv?: Float32Array;
  color?: Float32Array;
}

/** A SubD is divided up to this many times, until it has about this many quads. */
const MAX_SUBD_LEVELS = 4;
const SUBD_QUADS = 20_000;

export class Mesher {
  /** How many objects lack a render mesh, on some or all of their faces. */
  unmeshed = 0;
  private elements = 0;

  constructor(
    private readonly rhino: Rhino,
    private readonly limits: Limits,
    private readonly budget: Budget,
  ) {}

  surface(geometry: Of<"GeometryBase">): Shape | undefined {
    const all = this.meshesOf(geometry);
    if (geometry instanceof this.rhino.Extrusion && !all[0]) {
      const shape = extrude(geometry, (triangles) => this.count(triangles));
      if (shape) return shape;
    }
    const meshes = all.filter((mesh) => mesh !== null).filter((mesh) => mesh.faces().count > 0);
    if (all.includes(null)) this.unmeshed++;
    if (meshes.length === 0) return undefined;
    for (const mesh of meshes) this.count(mesh.faces().count + mesh.faces().quadCount);
    const pieces = meshes.map(buffersOf);
    const positions = this.join(pieces, "position") as Float32Array;
    const [uvs, rgb] = [this.join(pieces, "uv"), this.join(pieces, "color")];
    const mesh: Mesh = {
      positions,
      indices: joinIndices(pieces),
      normals: this.join(pieces, "normal"),
      uvs: uvs && flipUvs(uvs),
      colors: rgb && decodeColors(withAlpha(rgb), 1),
    };
    if (narrowPositions(positions, positions.slice()).matrix === IDENTITY) return { mesh, matrix: IDENTITY };
    // Far from the origin, the floats have lost detail. The doubles are much slower to fetch.
    const exact = narrowPositions(meshes.flatMap((each) => each.vertices().toPoint3dArray().flat()));
    return { mesh: { ...mesh, positions: exact.positions }, matrix: exact.matrix };
  }

  isWire(geometry: Of<"GeometryBase">): boolean {
    const { Curve, Point, PointCloud } = this.rhino;
    return [Curve, Point, PointCloud].some((kind) => geometry instanceof kind);
  }

  /** A curve, a point or a point cloud. */
  wire(geometry: Of<"GeometryBase">): Shape | undefined {
    const { Curve, Point, PointCloud } = this.rhino;
    if (geometry instanceof Curve) return toLines(geometry, (lines) => this.count(lines));
    if (geometry instanceof Point) return points([geometry.location]);
    if (!(geometry instanceof PointCloud)) return undefined;
    this.count(geometry.count);
    const colors = geometry.containsColors ? (geometry.getColors() as Color[]) : undefined;
    const rgba = colors && decodeColors(Float32Array.from(colors.flatMap(({ r, g, b }) => [r, g, b, 255])), 255);
    return points(geometry.getPoints(), rgba);
  }

  /** With null for each render mesh that the file lacks. */
  private meshesOf(geometry: Of<"GeometryBase">): (Of<"Mesh"> | null)[] {
    const { Brep, Extrusion, Mesh, MeshType, SubD, Surface } = this.rhino;
    if (geometry instanceof Mesh) return [geometry];
    if (geometry instanceof Brep) return listOf(geometry.faces()).map((face) => face.getMesh(MeshType.Any));
    if (geometry instanceof Extrusion) return [geometry.getMesh(MeshType.Any)];
    if (geometry instanceof SubD) return [this.subdivide(geometry)];
    return geometry instanceof Surface ? [null] : [];
  }

  private subdivide(geometry: Of<"SubD">): Of<"Mesh"> | null {
    const subd = geometry as unknown as { faceCount: number; subdivide(levels: number): boolean };
    const levels = Math.min(MAX_SUBD_LEVELS, Math.max(1, Math.floor(Math.log2(SUBD_QUADS / subd.faceCount) / 2)));
    checkTriangles(this.elements + 2 * subd.faceCount * 4 ** levels, this.limits);
    subd.subdivide(levels);
    const toMesh = this.rhino.Mesh.createFromSubDControlNet as (subd: object, hasUvs: boolean) => Of<"Mesh"> | null;
    return toMesh(subd, false);
  }

  private count(elements: number): void {
    this.elements += elements;
    checkTriangles(this.elements, this.limits);
  }

  /** An attribute that some piece lacks is left off. */
  private join(pieces: Buffers[], key: Exclude<keyof Buffers, "index">): Float32Array | undefined {
    const size = key === "uv" ? 2 : 3;
    if (pieces.some((piece) => piece[key]?.length !== (size * piece.position.length) / 3)) return undefined;
    const arrays = pieces.flatMap((piece) => piece[key] ?? []) as Float32Array[];
    const joined = this.budget.floats(arrays.reduce((sum, { length }) => sum + length, 0));
    let at = 0;
    for (const array of arrays) {
      joined.set(array, at);
      at += array.length;
    }
    return joined;
  }
}

function buffersOf(mesh: Of<"Mesh">): Buffers {
  // rhino3dm makes up missing normals, and rounds every crease in doing so.
  const hasNormals = mesh.normals().count > 0;
  const buffers = mesh.toThreejsBuffers(false) as Buffers;
  return hasNormals ? buffers : { ...buffers, normal: undefined };
}

function joinIndices(pieces: Buffers[]): Uint32Array {
  const indices = new Uint32Array(pieces.reduce((sum, { index }) => sum + index.length, 0));
  let [at, first] = [0, 0];
  for (const { index, position } of pieces) {
    const vertices = position.length / 3;
    for (const vertex of index) {
      if (vertex >= vertices) throw unreadable(`A face names vertex ${vertex} of a mesh that has ${vertices}.`);
      indices[at++] = first + vertex;
    }
    first += vertices;
  }
  return indices;
}

function withAlpha(rgb: Float32Array): Float32Array {
  return new Float32Array((4 * rgb.length) / 3).map((_, at) => ((at & 3) === 3 ? 1 : rgb[at - (at >> 2)]));
}

function points(coordinates: number[][], colors?: Float32Array): Shape {
  const { positions, matrix } = narrowPositions(coordinates.flat());
  return { mesh: pointCloud(positions, colors), matrix };
}
