// Every placed mesh, as one indexed mesh. The server moves and scales the scene so that it lies within about one unit
// of the origin, where single precision is at its best.
import { create } from "../math/arena";
import { Ints, List, Triples, triples, Vectors, values } from "../math/arrays";
import { materialCount } from "./material";

/** A run of triangles that share a material. */
@unmanaged
export class Part {
  firstTriangle: i32;
  endTriangle: i32;
  material: i32;
}

@unmanaged
export class World {
  vertexCount: i32;
  triangleCount: i32;
  positions: Triples;
  /** Of unit length, or zero where a file gave none that can be used. */
  normals: Triples;
  /** Absent if no mesh has colours. */
  colors: Vectors;
  indices: Ints;
  /** For each triangle; absent if there is one material. */
  materialIndices: Ints;
  parts: List<Part>;

  @inline vertex(triangle: i32, corner: i32): i32 {
    return this.indices.from(3 * triangle)[corner];
  }

  @inline position(triangle: i32, corner: i32): v128 {
    return this.positions[this.vertex(triangle, corner)];
  }

  @inline materialOf(triangle: i32): i32 {
    return this.materialIndices.exists ? this.materialIndices[triangle] : 0;
  }
}

export const world = changetype<World>(memory.data(offsetof<World>(), 16));

/** Makes room for the meshes about to be placed. The materials come first. */
export function createWorld(vertexCount: i32, triangleCount: i32, hasColors: bool): void {
  memory.fill(changetype<usize>(world), 0, offsetof<World>());
  world.positions = triples(vertexCount);
  world.normals = triples(vertexCount);
  world.indices = values<i32>(3 * triangleCount);
  if (hasColors) world.colors = values<v128>(vertexCount);
  if (materialCount > 1) world.materialIndices = values<i32>(triangleCount);
  world.parts = create<List<Part>>();
}
