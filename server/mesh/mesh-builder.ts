/** Builds an indexed mesh from corners. Corners that are equal in every attribute share a vertex. */

import type { Mesh } from "../scene/model.js";
import { IndexList } from "./index-list.js";
import { RowSet } from "./row-set.js";

/** Where each attribute lies among a corner's numbers. */
export const LAYOUT = {
  positions: { start: 0, size: 3 },
  normals: { start: 3, size: 3 },
  colors: { start: 6, size: 4 },
  uvs: { start: 10, size: 2 },
};
export const CORNER_SIZE = 12;

export type Attribute = keyof typeof LAYOUT;

export class MeshBuilder {
  /** How many of the file's triangles the mesh stands for. */
  fileTriangles = 0;
  private readonly attributes: Attribute[];
  private readonly lanes: number[];
  private readonly row: Float32Array;
  private readonly bits: Int32Array;
  private readonly vertices: RowSet;
  private readonly indices = new IndexList();

  constructor(has: Partial<Record<Attribute, unknown>>) {
    this.attributes = (Object.keys(LAYOUT) as Attribute[]).filter((name) => name === "positions" || has[name]);
    this.lanes = this.attributes.flatMap((name) =>
      Array.from({ length: LAYOUT[name].size }, (_, lane) => LAYOUT[name].start + lane),
    );
    this.row = new Float32Array(this.lanes.length);
    this.bits = new Int32Array(this.row.buffer);
    this.vertices = new RowSet(this.lanes.length);
  }

  /** Three make a triangle. */
  addCorner(corner: Float64Array): void {
    const { lanes, row } = this;
    for (let at = 0; at < lanes.length; at++) row[at] = corner[lanes[at]];
    this.indices.push(this.vertices.add(this.bits));
  }

  finish(): Mesh {
    const { count } = this.vertices;
    const rows = new Float32Array(this.vertices.view().buffer);
    const width = this.lanes.length;
    const mesh: Partial<Mesh> = { indices: this.indices.view(), fileTriangles: this.fileTriangles };
    for (const name of this.attributes) {
      const { start, size } = LAYOUT[name];
      const first = this.lanes.indexOf(start);
      const values = new Float32Array(size * count);
      for (let vertex = 0; vertex < count; vertex++) {
        for (let lane = 0; lane < size; lane++) values[size * vertex + lane] = rows[width * vertex + first + lane];
      }
      mesh[name] = values;
    }
    return mesh as Mesh;
  }
}
