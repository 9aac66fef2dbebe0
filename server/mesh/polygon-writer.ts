import type { Mesh } from "../scene/model.js";
import { IndexList } from "./index-list.js";

/** Given a number of triangles that a mesh will reach, throws if that is too many. */
export type TriangleCheck = (count: number) => void;

/** Writes a mesh's `indices` and `polygons`, one polygon at a time. */
export class PolygonWriter {
  private readonly indices: IndexList;
  private readonly edges = new IndexList();
  private readonly triangleStarts = new IndexList();
  private readonly edgeStarts = new IndexList();

  constructor(expectedTriangles: number) {
    this.indices = new IndexList(3 * expectedTriangles);
    this.endPolygon();
  }

  get triangleCount(): number {
    return this.indices.length / 3;
  }

  addTriangle(a: number, b: number, c: number): void {
    this.indices.push(a);
    this.indices.push(b);
    this.indices.push(c);
  }

  addEdge(from: number, to: number): void {
    this.edges.push(from);
    this.edges.push(to);
  }

  addRing(corners: ArrayLike<number>, start = 0, end = corners.length): void {
    for (let at = start; at < end; at++) this.addEdge(corners[at], corners[at + 1 < end ? at + 1 : start]);
  }

  /** Cuts off every other corner, round after round. A fan would make all of a large polygon long slivers. */
  addConvex(ring: ArrayLike<number>): void {
    const count = ring.length;
    for (let step = 1; 2 * step < count; step *= 2) {
      for (let at = 0; at + step < count; at += 2 * step) {
        this.addTriangle(ring[at], ring[at + step], ring[at + 2 * step < count ? at + 2 * step : 0]);
      }
    }
    if (count > 3) this.addRing(ring);
    this.endPolygon();
  }

  endPolygon(): void {
    this.triangleStarts.push(this.triangleCount);
    this.edgeStarts.push(this.edges.length / 2);
  }

  finish(): Pick<Mesh, "indices" | "polygons"> {
    const indices = this.indices.view();
    if (this.edges.length === 0) return { indices, polygons: undefined };
    const [triangleStarts, edgeStarts] = [this.triangleStarts.view(), this.edgeStarts.view()];
    return { indices, polygons: { triangleStarts, edgeStarts, edges: this.edges.view() } };
  }
}
