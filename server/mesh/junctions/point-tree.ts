const LEAF_SIZE = 8;

/** A tree of boxes over vertices, halved along the longest axis. Node n has children 2n and 2n + 1. */
export class PointTree {
  /** Nodes opened so far. */
  visits = 0;
  /** Three minima, then three maxima, for each node. */
  private readonly boxes: Float32Array;

  /** Reorders `vertices`. */
  constructor(
    private readonly positions: Float32Array,
    private readonly vertices: Uint32Array,
  ) {
    this.boxes = new Float32Array(6 * 2 ** (1 + Math.ceil(Math.log2(vertices.length / LEAF_SIZE + 1))));
    this.build(1, 0, vertices.length);
  }

  /** Calls `found` with every vertex within `radius` of the segment between two vertices, and with some others. */
  near(from: number, to: number, radius: number, found: (vertex: number) => void): void {
    const search = (node: number, start: number, end: number): void => {
      this.visits++;
      if (!this.meets(node, 3 * from, 3 * to, radius)) return;
      if (end - start <= LEAF_SIZE) {
        for (let at = start; at < end; at++) found(this.vertices[at]);
        return;
      }
      search(2 * node, start, (start + end) >> 1);
      search(2 * node + 1, (start + end) >> 1, end);
    };
    search(1, 0, this.vertices.length);
  }

  /** The slab test, on the node's box grown by `radius`. */
  private meets(node: number, from: number, to: number, radius: number): boolean {
    let enter = 0;
    let leave = 1;
    for (let axis = 0; axis < 3 && enter <= leave; axis++) {
      const origin = this.positions[from + axis];
      const step = this.positions[to + axis] - origin;
      const low = (this.boxes[6 * node + axis] - radius - origin) / step;
      const high = (this.boxes[6 * node + 3 + axis] + radius - origin) / step;
      enter = Math.max(enter, Math.min(low, high));
      leave = Math.min(leave, Math.max(low, high));
    }
    return enter <= leave;
  }

  private build(node: number, start: number, end: number): void {
    const sizes = [0, 1, 2].map((axis) => this.measure(node, start, end, axis));
    if (end - start <= LEAF_SIZE) return;
    const middle = (start + end) >> 1;
    this.select(middle, start, end - 1, sizes.indexOf(Math.max(...sizes)));
    this.build(2 * node, start, middle);
    this.build(2 * node + 1, middle, end);
  }

  private measure(node: number, start: number, end: number, axis: number): number {
    let low = Infinity;
    let high = -Infinity;
    for (let at = start; at < end; at++) {
      low = Math.min(low, this.coordinate(at, axis));
      high = Math.max(high, this.coordinate(at, axis));
    }
    this.boxes[6 * node + axis] = low;
    this.boxes[6 * node + 3 + axis] = high;
    return high - low;
  }

  /** Quickselect (Hoare, 1961). The pivot is scrambled, since the middle one is poor for points round a ring. */
  private select(rank: number, first: number, last: number, axis: number): void {
    const { vertices } = this;
    for (let left = first, right = last, round = 1; left < right; round++) {
      const pivot = this.coordinate(left + Math.floor(((round * Math.SQRT2) % 1) * (right - left + 1)), axis);
      let i = left;
      let j = right;
      while (i <= j) {
        while (this.coordinate(i, axis) < pivot) i++;
        while (this.coordinate(j, axis) > pivot) j--;
        if (i > j) break;
        const held = vertices[i];
        vertices[i++] = vertices[j];
        vertices[j--] = held;
      }
      if (j < rank) left = i;
      if (rank < i) right = j;
    }
  }

  private coordinate(at: number, axis: number): number {
    return this.positions[3 * this.vertices[at] + axis];
  }
}
