/**
 * Splits triangles as their trees say; see paint.ts. Neighbours are cut differently, so every tree is walked twice:
 * first to mark the midpoints, then to list the leaves, each split again at the midpoints that lie on its sides.
 * No T-junction is left.
 */

import { RowSet } from "../../mesh/row-set.js";
import { PointList } from "../../parsing/point-list.js";

/** A point of the triangle being split. */
export interface Point {
  /** One of the mesh's vertices, or past them, a midpoint. */
  vertex: number;
  /** The barycentric weights of the second and third corners. */
  s: number;
  t: number;
}

export type Triangle = [Point, Point, Point];
export type Leaf = (a: Point, b: Point, c: Point, extruder: number) => void;

/** The tree that cuts every side in half `depth` times. */
export function evenTree(depth: number): Uint32Array {
  const nodes = (left: number): number[] => (left === 0 ? [0] : [3, ...Array(4).fill(nodes(left - 1))].flat());
  return Uint32Array.from(nodes(depth));
}

export class Subdivision {
  /** The edges that are cut, numbered as their midpoints are. */
  private readonly edges = new RowSet(2);
  private readonly edge = new Int32Array(2);
  private readonly midpoints = new PointList(0);
  private readonly vertexCount: number;
  private coordinates = this.midpoints.coordinates();

  constructor(private readonly positions: Float32Array) {
    this.vertexCount = (positions.length / 3) | 0;
  }

  copyPosition(vertex: number, into: Float64Array): void {
    if (vertex < this.vertexCount) for (let axis = 0; axis < 3; axis++) into[axis] = this.positions[3 * vertex + axis];
    else for (let axis = 0; axis < 3; axis++) into[axis] = this.coordinate(vertex, axis);
  }

  private coordinate(vertex: number, axis: number): number {
    const { vertexCount } = this;
    if (vertex < vertexCount) return this.positions[3 * vertex + axis];
    const at = 3 * (vertex - vertexCount) + axis;
    if (at >= this.coordinates.length) this.coordinates = this.midpoints.coordinates();
    return this.coordinates[at];
  }

  mark(triangle: Triangle, nodes: Uint32Array, root: number): void {
    if (nodes[root] & 3) this.walk(triangle, nodes, root, () => {});
  }

  /** Call it once every tree is marked. */
  list(triangle: Triangle, nodes: Uint32Array, root: number, leaf: Leaf): void {
    if (this.edges.count === 0) leaf(triangle[0], triangle[1], triangle[2], nodes[root] >> 2);
    else this.walk(triangle, nodes, root, (a, b, c, extruder) => this.close(a, b, c, extruder, leaf));
  }

  /** Returns the node after the tree. */
  private walk(triangle: Triangle, nodes: Uint32Array, root: number, leaf: Leaf): number {
    const cuts = nodes[root] & 3;
    const rest = nodes[root] >> 2;
    let next = root + 1;
    if (cuts === 0) leaf(triangle[0], triangle[1], triangle[2], rest);
    else {
      const children = this.children(triangle[rest], triangle[(rest + 1) % 3], triangle[(rest + 2) % 3], cuts);
      for (let child = cuts; child >= 0; child--) next = this.walk(children[child], nodes, next, leaf);
    }
    return next;
  }

  private children(a: Point, b: Point, c: Point, cuts: number): Triangle[] {
    if (cuts === 1) {
      const bc = this.midpoint(b, c);
      return [
        [a, b, bc],
        [bc, c, a],
      ];
    }
    const ab = this.midpoint(a, b);
    const ca = this.midpoint(c, a);
    if (cuts === 2) {
      return [
        [a, ab, ca],
        [ab, b, ca],
        [b, c, ca],
      ];
    }
    const bc = this.midpoint(b, c);
    return [
      [a, ab, ca],
      [ab, b, bc],
      [bc, c, ca],
      [ab, bc, ca],
    ];
  }

  private close(a: Point, b: Point, c: Point, extruder: number, leaf: Leaf): void {
    if (this.isCut(a, b)) this.halve(a, b, c, extruder, leaf);
    else if (this.isCut(b, c)) this.halve(b, c, a, extruder, leaf);
    else if (this.isCut(c, a)) this.halve(c, a, b, extruder, leaf);
    else leaf(a, b, c, extruder);
  }

  private halve(a: Point, b: Point, c: Point, extruder: number, leaf: Leaf): void {
    const ab = this.midpoint(a, b);
    this.close(a, ab, c, extruder, leaf);
    this.close(ab, b, c, extruder, leaf);
  }

  private isCut(a: Point, b: Point): boolean {
    return this.edges.find(this.edgeOf(a, b)) >= 0;
  }

  private midpoint(a: Point, b: Point): Point {
    const number = this.edges.add(this.edgeOf(a, b));
    if (number === this.midpoints.count) {
      const mean = (axis: number): number => (this.coordinate(a.vertex, axis) + this.coordinate(b.vertex, axis)) / 2;
      this.midpoints.push(mean(0), mean(1), mean(2));
    }
    return { vertex: this.vertexCount + number, s: (a.s + b.s) / 2, t: (a.t + b.t) / 2 };
  }

  private edgeOf(a: Point, b: Point): Int32Array {
    this.edge[0] = Math.min(a.vertex, b.vertex);
    this.edge[1] = Math.max(a.vertex, b.vertex);
    return this.edge;
  }
}
