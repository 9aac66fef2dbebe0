/**
 * A plane sweep for rings that neither cross nor touch, in either winding. libtess and earcut both take quadratic
 * time on a large star; this finds its place among the edges by bisection. Edges are tested as they become
 * neighbours (Shamos and Hoey, 1976), so the first crossing is always noticed.
 */
import { Chain, divide, extend, type Region } from "./monotone.js";
import { compare, type Outline, turn } from "./outline.js";

/** Counter-clockwise triples of corners, or nothing if the rings cross or touch. */
export function sweep(outline: Outline): number[] | undefined {
  const order = outline.next.map((_, corner) => corner).sort((a, b) => compare(outline, a, b));
  if (order.some((corner, at) => at > 0 && compare(outline, order[at - 1], corner) === 0)) return undefined;
  const line = new SweepLine(outline);
  return order.every((corner) => line.pass(corner)) ? line.triangles : undefined;
}

/** An edge is known by the corner that it leaves. */
class SweepLine {
  readonly triangles: number[] = [];
  private readonly previous: number[];
  private readonly left: number[];
  private readonly right: number[];
  /** The edges on the line, from the bottom. By odd parity, the inside is above those at even places. */
  private readonly active: Int32Array;
  private count = 0;
  private readonly regionAbove: Region[];

  constructor(private readonly outline: Outline) {
    const { next } = outline;
    this.previous = next.slice();
    for (let from = 0; from < next.length; from++) this.previous[next[from]] = from;
    this.left = next.map((to, from) => (compare(outline, from, to) < 0 ? from : to));
    this.right = next.map((to, from) => from + to - this.left[from]);
    this.active = new Int32Array(next.length);
    this.regionAbove = new Array(next.length);
  }

  /** Returns false at a crossing or a touch. */
  pass(corner: number): boolean {
    const starting = [this.previous[corner], corner].filter((edge) => this.left[edge] === corner);
    const at = this.countBelow(corner);
    const end = at + 2 - starting.length;
    if (end > this.count || (end < this.count && this.height(corner, this.active[end]) >= 0)) return false;
    for (let place = at; place < end; place++) if (this.right[this.active[place]] !== corner) return false;
    if (starting.length === 2) {
      const spread = this.height(this.right[starting[1]], starting[0]);
      if (spread === 0) return false;
      if (spread < 0) starting.reverse();
    }

    if (at % 2 === 0) this.meetFromOutside(corner, at, starting);
    else this.meetFromInside(corner, at, starting);
    const newEnd = at + starting.length;
    if (newEnd !== end) this.active.copyWithin(newEnd, end, this.count);
    this.active.set(starting, at);
    this.count += newEnd - end;
    return !this.crossesBelow(at) && !this.crossesBelow(newEnd);
  }

  /** The corner has the outside just below it. */
  private meetFromOutside(corner: number, at: number, starting: number[]): void {
    const { regionAbove, active } = this;
    if (starting.length === 2) regionAbove[starting[0]] = [new Chain(this.outline, this.triangles, corner)];
    else if (starting.length === 1) regionAbove[starting[0]] = [extend(regionAbove[active[at]], corner, "bottom")];
    else for (const chain of regionAbove[active[at]]) chain.close(corner);
  }

  private meetFromInside(corner: number, at: number, starting: number[]): void {
    const { regionAbove, active } = this;
    const floor = active[at - 1];
    if (starting.length === 2) {
      const [lower, upper] = divide(regionAbove[floor], corner);
      regionAbove[floor] = [lower];
      regionAbove[starting[1]] = [upper];
      return;
    }
    regionAbove[floor] = [extend(regionAbove[floor], corner, "top")];
    if (starting.length === 0) regionAbove[floor].push(extend(regionAbove[active[at + 1]], corner, "bottom"));
  }

  /** Positive if the corner is above the edge's line. */
  private height(corner: number, edge: number): number {
    return turn(this.outline, this.left[edge], this.right[edge], corner);
  }

  private countBelow(corner: number): number {
    let low = 0;
    for (let high = this.count; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.height(corner, this.active[middle]) > 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private crossesBelow(at: number): boolean {
    if (at === 0 || at >= this.count) return false;
    return this.straddles(this.active[at], this.active[at - 1]) && this.straddles(this.active[at - 1], this.active[at]);
  }

  private straddles(edge: number, other: number): boolean {
    return Math.sign(this.height(this.left[edge], other)) * this.height(this.right[edge], other) < 0;
  }
}
