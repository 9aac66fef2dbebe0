/** Builds the IndexedFaceSet that a 2D shape, a grid or an extrusion stands for. */

import { child, derive, listNode, type Node } from "./graph.js";

export class FaceSet {
  private readonly points: number[] = [];
  private readonly uvs: number[] = [];
  private readonly index: number[] = [];

  get vertexCount(): number {
    return this.points.length / 3;
  }

  addVertex(point: number[], uv: number[]): number {
    this.points.push(point[0], point[1], point[2]);
    this.uvs.push(uv[0], uv[1]);
    return this.vertexCount - 1;
  }

  addFace(vertices: number[]): void {
    for (const vertex of vertices) this.index.push(vertex);
    this.index.push(-1);
  }

  /** Quads between the last `rows` rows of vertices. They face the side from which columns run right and rows up. */
  addQuads(columns: number, rows: number, isReversed = false): void {
    const first = this.vertexCount - columns * rows;
    const [along, across] = isReversed ? [columns, 1] : [1, columns];
    for (let row = 0; row + 1 < rows; row++) {
      for (let column = 0; column + 1 < columns; column++) {
        const at = first + row * columns + column;
        this.index.push(at, at + along, at + along + across, at + across, -1);
      }
    }
  }

  /** It keeps `like`'s other fields, such as `ccw`, and an ElevationGrid's own colours, normals and uvs. */
  toNode(like: Node): Node {
    return derive(like, "IndexedFaceSet", {
      coordIndex: this.index,
      coord: listNode(like, "Coordinate", "point", this.points),
      texCoord: child(like, "texCoord") ?? listNode(like, "TextureCoordinate", "point", this.uvs),
    });
  }
}
