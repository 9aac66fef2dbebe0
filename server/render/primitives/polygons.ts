import { narrowPositions } from "../../formats/narrow.js";
import { PointList } from "../../formats/point-list.js";
import type { Part, Vec3 } from "../../scene/model.js";

/** A mesh with no material yet. */
export type Shape = Omit<Part, "material">;

/** Convex polygons over shared vertices, each counter-clockwise from outside. */
export class Polygons {
  private readonly positions = new PointList(0);
  private readonly normals = new PointList(0);
  /** Every outline in turn, as vertex indices. */
  private readonly corners: number[] = [];
  private readonly sizes: number[] = [];

  /** Returns the new vertex's index. Indices count up from 0. */
  addVertex([x, y, z]: Vec3, normal: Vec3): number {
    // Adding zero turns -0 into 0, so that equal positions have equal bits.
    this.positions.push(x + 0, y + 0, z + 0);
    this.normals.push(normal[0], normal[1], normal[2]);
    return this.positions.count - 1;
  }

  addPolygon(outline: number[]): void {
    for (const vertex of outline) this.corners.push(vertex);
    this.sizes.push(outline.length);
  }

  /** Cuts each polygon into a fan from its first corner. */
  triangulate(): Shape {
    const { corners, sizes } = this;
    const indices = new Uint32Array(3 * (corners.length - 2 * sizes.length));
    let first = 0;
    let at = 0;
    for (const size of sizes) {
      for (let corner = first + 1; corner < first + size - 1; corner++) {
        indices[at++] = corners[first];
        indices[at++] = corners[corner];
        indices[at++] = corners[corner + 1];
      }
      first += size;
    }
    const { positions, matrix } = narrowPositions(this.positions.coordinates());
    return { mesh: { positions, indices, normals: new Float32Array(this.normals.coordinates()) }, matrix };
  }
}

export interface Primitive<Options> {
  /** Known without making the polygons, so that the limit is checked first. */
  triangleCount(options: Options): number;
  build(polygons: Polygons, options: Options): void;
}
