// Every instance, as one indexed mesh. The server moves and scales the scene so that it lies within about one unit
// of the origin, where single precision is at its best.

import { create } from "../math/arena";
import { Floats, Ints, List, Triples, triples, Vectors, values } from "../math/arrays";
import { materialCount, materials } from "./material";
import { SplatInstance } from "./splats";

/** A range of triangles that share a material. */
@unmanaged
export class Part {
  firstTriangle: i32;
  endTriangle: i32;
  material: i32;
}

/** A polygon of several triangles. */
@unmanaged
export class Polygon {
  /** The means over its corners, and its unit normal. */
  centre: v128;
  color: v128;
  normal: v128;
  firstTriangle: i32;
  endTriangle: i32;
  firstEdge: i32;
  endEdge: i32;
  largestTriangle: i32;
  /** Whether the scan-line engine fills its outline, and reports `largestTriangle` for all of it. */
  isFilledWhole: bool;
}

@unmanaged
class OutlineEdge {
  from: i32;
  to: i32;
}

export const NO_POLYGON = -1;

/**
 * A structure of arrays. Instances are appended one after another, and each is one `Part`.
 *
 *     by triangle   indices          │ 0 1 2 │ 0 2 3 │ 4 5 6 │ ─┐
 *                   materialIndices  │   0   │   0   │   1   │  │
 *                   polygonOf        │   0   │   0   │  −1   │ ─┼─▶ polygons ─▶ edges
 *                   parts            └─── part 0 ────┴ part 1┘  │                 │
 *                                   ┌───────────────────────────┴─────────────────┘
 *                                   ▼
 *     by vertex     positions, normals     12 bytes each
 *                   colors, uvs, tangents  16 bytes each
 *                   thicknessScales         4 bytes each
 */
@unmanaged
export class World {
  vertexCount: i32;
  triangleCount: i32;
  positions: Triples;
  /** Of unit length, or zero where a file gave none that can be used. */
  normals: Triples;
  /** Absent if no mesh has colours. */
  colors: Vectors;
  /** Both sets, (u, v, u₂, v₂); absent if no material has textures. */
  uvs: Vectors;
  /** With handedness, or zero; absent if no material uses them. */
  tangents: Vectors;
  /** How the instance's transform scales thickness along the normal; absent if no material has a volume. */
  thicknessScales: Floats;
  indices: Ints;
  /** For each vertex: its radius if it is a point of a cloud, or else zero. Absent if no cloud is sized by density. */
  pointRadii: Floats;
  /** For each triangle; absent if there is one material. */
  materialIndices: Ints;
  parts: List<Part>;
  splats: List<SplatInstance>;
  /** For each triangle; absent if no mesh has polygons, or nothing needs them. */
  polygonOf: Ints;
  polygons: List<Polygon>;
  edges: List<OutlineEdge>;
  /** For each half-edge, as `findTwins` says; absent unless the outline is drawn. */
  twins: Ints;
  /** Whether any material is transparent, so that a sample may see several surfaces. */
  hasLayers: bool;
  hasRefractingGlass: bool;
  hasLinesOrPoints: bool;
  hasSplats: bool;

  @inline isInPolygon(triangle: i32): bool {
    return this.polygonOf.exists && this.polygonOf[triangle] !== NO_POLYGON;
  }

  @inline polygon(triangle: i32): Polygon {
    return this.polygons[this.polygonOf[triangle]];
  }

  @inline corners(triangle: i32): Ints {
    return this.indices.from(3 * triangle);
  }

  @inline vertex(triangle: i32, corner: i32): i32 {
    return this.corners(triangle)[corner];
  }

  @inline position(triangle: i32, corner: i32): v128 {
    return this.positions[this.vertex(triangle, corner)];
  }

  @inline materialOf(triangle: i32): i32 {
    return this.materialIndices.exists ? this.materialIndices[triangle] : 0;
  }
}

export const world = changetype<World>(memory.data(offsetof<World>(), 16));

/** Makes room for the instances to come. The materials must be set, since they decide which arrays exist. */
export function createWorld(vertexCount: i32, triangleCount: i32, hasColors: bool, hasPolygons: bool): void {
  memory.fill(changetype<usize>(world), 0, offsetof<World>());
  world.positions = triples(vertexCount);
  world.normals = triples(vertexCount);
  world.indices = values<i32>(3 * triangleCount);
  if (hasColors) world.colors = values<v128>(vertexCount);
  if (materialCount > 1) world.materialIndices = values<i32>(triangleCount);
  for (let i = 0; i < materialCount; i++) {
    if ((materials[i].hasTextures || materials[i].usesTangents) && !world.uvs.exists)
      world.uvs = values<v128>(vertexCount);
    if (materials[i].usesTangents && !world.tangents.exists) world.tangents = values<v128>(vertexCount);
    if (materials[i].hasVolume && !world.thicknessScales.exists) world.thicknessScales = values<f32>(vertexCount);
    if (materials[i].isTransparent) world.hasLayers = true;
    if (materials[i].refracts) world.hasRefractingGlass = true;
    if (materials[i].isLineOrPoint) world.hasLinesOrPoints = true;
  }
  if (hasPolygons) world.polygonOf = values<i32>(triangleCount);
  world.polygons = create<List<Polygon>>();
  world.edges = create<List<OutlineEdge>>();
  world.parts = create<List<Part>>();
  world.splats = create<List<SplatInstance>>();
}
