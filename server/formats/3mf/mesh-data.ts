/** The vertex and triangle elements, which are nearly all of a file, scanned into typed arrays. */

import { IndexList } from "../../mesh/index-list.js";
import { PointList } from "../../parsing/point-list.js";
import { RowFormat } from "../../parsing/rows.js";
import { ABSENT, nameKeys, type Tag, type Visitor } from "../../parsing/xml/index.js";
import { PaintTrees } from "./paint.js";
import type { ReadState } from "./read-state.js";

const { vertices, vertex, triangles, triangle } = nameKeys("vertices", "vertex", "triangles", "triangle");
const { x, y, z, v1, v2, v3, pid, p1, p2, p3 } = nameKeys("x", "y", "z", "v1", "v2", "v3", "pid", "p1", "p2", "p3");
const PAINT = nameKeys("paint_color", ":mmu_segmentation");
const VERTEX_ROW = new RowFormat('<vertex x="%f" y="%f" z="%f"%s/>');
const TRIANGLE_ROW = new RowFormat('<triangle v1="%i" v2="%i" v3="%i"%s/>');
/** Less than exporters write, so the lists seldom grow. Room that is never written to costs no memory. */
const BYTES_PER_ELEMENT = 40;

/** The vertices and triangles of all the meshes in one model part, end to end. */
export class MeshStore {
  readonly points: PointList;
  readonly corners: IndexList;

  constructor(partBytes: number, maxTriangles: number) {
    const capacity = Math.min(Math.ceil(partBytes / BYTES_PER_ELEMENT), maxTriangles);
    // A closed mesh has a vertex for every two triangles.
    this.points = new PointList(capacity / 2);
    this.corners = new IndexList(3 * capacity);
  }
}

export class MeshData {
  vertexCount = 0;
  triangleCount = 0;
  /** Runs are left out, since their indices are all in range. */
  highestIndex = -1;
  /** pid, p1, p2 and p3 of each triangle, up to the last that has any. */
  properties?: IndexList;
  paint?: PaintTrees;
  private readonly firstVertex: number;
  private readonly firstCorner: number;

  constructor(
    private readonly store: MeshStore,
    private readonly state: ReadState,
  ) {
    this.firstVertex = store.points.count;
    this.firstCorner = store.corners.length;
  }

  coordinates(): Float64Array {
    return this.store.points.coordinates().subarray(3 * this.firstVertex, 3 * (this.firstVertex + this.vertexCount));
  }

  indices(): Uint32Array {
    return this.store.corners.view().subarray(this.firstCorner, this.firstCorner + 3 * this.triangleCount);
  }

  /** For a child of the mesh element. */
  visit(tag: Tag): Visitor | undefined {
    if (tag.name === vertices) return (child) => (child.name === vertex ? this.addVertex(child) : undefined);
    if (tag.name === triangles) return (child) => (child.name === triangle ? this.addTriangle(child) : undefined);
    return undefined;
  }

  private addVertex(tag: Tag): undefined {
    this.store.points.push(tag.number(x), tag.number(y), tag.number(z));
    this.vertexCount++;
    if (tag.mayStartRun(true)) this.addVertexRun(tag);
  }

  private addVertexRun(tag: Tag): void {
    tag.readRun({
      format: VERTEX_ROW,
      maxRows: Infinity,
      take: ({ count, decimals }) => {
        this.store.points.append(decimals);
        this.vertexCount += count;
      },
    });
  }

  private addTriangle(tag: Tag): undefined {
    this.state.countTriangle();
    const { corners } = this.store;
    const a = tag.index(v1);
    const b = tag.index(v2);
    const c = tag.index(v3);
    corners.push(a);
    corners.push(b);
    corners.push(c);
    this.highestIndex = Math.max(this.highestIndex, a, b, c);
    if (tag.attributeCount > 3) {
      this.addProperties(tag);
      this.addPaint(tag);
    }
    this.triangleCount++;
    if (tag.attributeCount === 3 && tag.mayStartRun(false)) this.addTriangleRun(tag);
  }

  private addTriangleRun(tag: Tag): void {
    tag.readRun({
      format: TRIANGLE_ROW,
      maxRows: this.state.trianglesLeft(),
      indexLimit: this.vertexCount,
      take: ({ count, i }) => {
        this.state.countTriangles(count);
        this.store.corners.append(i);
        this.triangleCount += count;
      },
    });
  }

  private addProperties(tag: Tag): void {
    const group = tag.index(pid);
    const first = tag.index(p1);
    if (group === ABSENT && first === ABSENT) return;
    this.properties ??= new IndexList();
    const list = this.properties;
    while (list.length < 4 * this.triangleCount) list.push(ABSENT);
    list.push(group);
    list.push(first);
    list.push(tag.index(p2));
    list.push(tag.index(p3));
  }

  private addPaint(tag: Tag): void {
    const slot = Math.max(tag.find(PAINT.paint_color), tag.find(PAINT[":mmu_segmentation"]));
    if (slot < 0) return;
    this.paint ??= new PaintTrees(this.state);
    this.paint.add(this.triangleCount, tag.bytes, tag.starts[slot], tag.ends[slot]);
  }
}
