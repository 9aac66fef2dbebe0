/** A mesh made of rings of vertices, each joined to the one before. */

import { claimMemory } from "../../scene/memory.js";
import type { Mesh } from "../../scene/model.js";

export class Tubes {
  private positions = new Float32Array(0);
  private normals = new Float32Array(0);
  private indices = new Uint32Array(0);
  private floatCount = 0;
  private indexCount = 0;

  constructor(private readonly corners: number) {}

  /** The corners go anticlockwise as seen from ahead. */
  addRing(positions: Float32Array, normals: Float32Array, joinsLast: boolean): void {
    const { corners } = this;
    if (this.floatCount === this.positions.length) this.grow();
    const first = this.floatCount / 3;
    this.positions.set(positions, this.floatCount);
    this.normals.set(normals, this.floatCount);
    this.floatCount += 3 * corners;
    for (let corner = 0; joinsLast && corner < corners; corner++) {
      const [a, b] = [first + corner, first + ((corner + 1) % corners)];
      this.addTriangle(a - corners, b - corners, b);
      this.addTriangle(a - corners, b, a);
    }
  }

  /** Closes the last ring. */
  addCap(facesAhead: boolean): void {
    const first = this.floatCount / 3 - this.corners;
    for (let at = first + 1; at < first + this.corners - 1; at++) {
      this.addTriangle(first, facesAhead ? at : at + 1, facesAhead ? at + 1 : at);
    }
  }

  toMesh(): Mesh {
    return {
      positions: this.positions.subarray(0, this.floatCount),
      normals: this.normals.subarray(0, this.floatCount),
      indices: this.indices.subarray(0, this.indexCount),
    };
  }

  private addTriangle(a: number, b: number, c: number): void {
    this.indices[this.indexCount++] = a;
    this.indices[this.indexCount++] = b;
    this.indices[this.indexCount++] = c;
  }

  /** A tube has under two triangles for each vertex, caps included, so the indices grow in step. */
  private grow(): void {
    const { positions, normals, indices } = this;
    const length = Math.max(2 * positions.length, 3 * 64 * this.corners);
    claimMemory(16 * (length - positions.length));
    this.positions = new Float32Array(length);
    this.normals = new Float32Array(length);
    this.indices = new Uint32Array(2 * length);
    this.positions.set(positions);
    this.normals.set(normals);
    this.indices.set(indices.subarray(0, this.indexCount));
  }
}
