/** Divides the vertices of each kind of set into its faces, lines or points. */

import { IndexList } from "../../mesh/index-list.js";
import { RowList } from "../../mesh/surface/rows.js";
import type { Mesh } from "../../scene/model.js";
import { flag, type Node, type Numbers, numbers } from "./graph.js";

type Topology = "polygon" | "strip" | "fan" | "lines" | "points";

interface Layout {
  topology: Topology;
  /** The field that lists vertices. Without it, they are taken in order. */
  index?: string;
  /** The length of every run of vertices, or the field that lists the lengths. Without it, −1 ends a run. */
  run?: number | string;
}

export const LAYOUTS = new Map<string, Layout>([
  ["IndexedFaceSet", { topology: "polygon", index: "coordIndex" }],
  ["IndexedTriangleSet", { topology: "polygon", index: "index", run: 3 }],
  ["IndexedQuadSet", { topology: "polygon", index: "index", run: 4 }],
  ["IndexedTriangleStripSet", { topology: "strip", index: "index" }],
  ["IndexedTriangleFanSet", { topology: "fan", index: "index" }],
  ["TriangleSet", { topology: "polygon", run: 3 }],
  ["QuadSet", { topology: "polygon", run: 4 }],
  ["TriangleStripSet", { topology: "strip", run: "stripCount" }],
  ["TriangleFanSet", { topology: "fan", run: "fanCount" }],
  ["IndexedLineSet", { topology: "lines", index: "coordIndex" }],
  ["LineSet", { topology: "lines", run: "vertexCount" }],
  ["PointSet", { topology: "points", run: 1 }],
]);

export class Elements {
  readonly kind: Mesh["kind"];
  readonly rows = new RowList();
  /** For each corner: its place in the list of vertices, which the other index fields run parallel to. */
  readonly slots = new IndexList();
  /** For each corner: the number of its face or polyline, for what is bound to those. */
  readonly owners = new IndexList();
  /** The length of the list of vertices. */
  readonly length: number;
  private readonly index?: Numbers;
  private readonly isReversed: boolean;
  private owner = 0;

  constructor(
    private readonly node: Node,
    private readonly layout: Layout,
    private readonly vertexCount: number,
  ) {
    const { topology, index } = layout;
    this.kind = topology === "lines" || topology === "points" ? topology : undefined;
    this.index = index ? numbers(node, index) : undefined;
    this.length = this.index?.length ?? vertexCount;
    this.isReversed = !flag(node, "ccw");
  }

  vertex(slot: number): number {
    return this.index ? this.index[slot] : slot;
  }

  divide(): void {
    const { length, node } = this;
    const { run } = this.layout;
    let start = 0;
    if (typeof run === "number") {
      for (; start + run <= length; start += run) this.addRun(start, start + run);
    } else if (run) {
      for (const count of numbers(node, run)) {
        const end = Math.min(start + Math.max(0, count | 0), length);
        this.addRun(start, end);
        start = end;
      }
    } else {
      for (let at = 0; at <= length; at++) {
        if (at < length && !(this.vertex(at) < 0)) continue;
        if (at > start) this.addRun(start, at);
        start = at + 1;
      }
    }
  }

  private addRun(start: number, end: number): void {
    const { topology } = this.layout;
    if (topology === "strip" || topology === "fan") {
      for (let at = start + 2; at < end; at++, this.owner++) {
        if (topology === "fan") this.add([start, at - 1, at]);
        else this.add((at - start) % 2 === 0 ? [at - 2, at - 1, at] : [at - 1, at - 2, at]);
      }
      return;
    }
    if (topology === "lines") for (let at = start + 1; at < end; at++) this.add([at - 1, at]);
    else if (topology === "points") this.add([start]);
    else if (end - start >= 3) {
      const slots = [];
      for (let at = start; at < end; at++) slots.push(at);
      this.add(slots);
    }
    this.owner++;
  }

  private add(slots: number[]): void {
    for (const slot of slots) {
      if (this.vertex(slot) < this.vertexCount && this.vertex(slot) >= 0) continue;
      this.node.file.tally.warnings.add("Faces or lines that name a point which does not exist are left out.");
      return;
    }
    if (this.isReversed) slots.reverse();
    for (const slot of slots) {
      this.slots.push(slot);
      this.owners.push(this.owner);
    }
    this.rows.add(slots.length);
  }
}
