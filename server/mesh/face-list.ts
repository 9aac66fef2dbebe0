import { IndexList } from "./index-list.js";

/**
 * Faces as rings of vertex indices, with no object for each. The vertices may come later.
 *
 * @example
 * for (const vertex of [0, 1, 2, 3]) faces.addCorner(vertex);
 * faces.endRing();
 * faces.endFace();
 */
export class FaceList {
  readonly corners = new IndexList();
  /** Each ring's first corner, then the total. */
  readonly ringStarts = new IndexList();
  /** Each face's first ring, then the total. */
  readonly faceStarts = new IndexList();
  isAllTriangles = true;
  private ringStart = 0;
  private faceStart = 0;

  constructor() {
    this.ringStarts.push(0);
    this.faceStarts.push(0);
  }

  /** How many triangles the faces make, if none is degenerate or crosses itself. */
  get triangleCount(): number {
    const faces = this.faceStarts.length - 1;
    const holes = this.faceStart - faces;
    return this.ringStart - 2 * faces + 2 * holes;
  }

  addCorner(vertex: number): void {
    this.corners.push(vertex);
  }

  /** A face's first ring is its outline. A ring of under three corners holds nothing, and is left out. */
  endRing(): void {
    const size = this.corners.length - this.ringStart;
    if (size < 3) this.corners.length = this.ringStart;
    else this.ringStarts.push(this.corners.length);
    if (size > 3) this.isAllTriangles = false;
    this.ringStart = this.corners.length;
  }

  endFace(): void {
    const rings = this.ringStarts.length - 1;
    if (rings > this.faceStart) this.faceStarts.push(rings);
    if (rings > this.faceStart + 1) this.isAllTriangles = false;
    this.faceStart = rings;
  }

  addRing(vertices: number[]): void {
    for (const vertex of vertices) this.addCorner(vertex);
    this.endRing();
  }
}
