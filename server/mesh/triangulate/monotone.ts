/** Triangulation of monotone pieces as a sweep meets their corners (Garey, Johnson, Preparata and Tarjan, 1978). */
import { type Outline, turn } from "./outline.js";

export type Side = "bottom" | "top";

/** The part of a piece that is not yet triangles: a chain of reflex corners along one of its sides. */
export class Chain {
  private corners: number[];
  private side: Side = "bottom";

  constructor(
    private readonly outline: Outline,
    private readonly triangles: number[],
    start: number,
  ) {
    this.corners = [start];
  }

  add(corner: number, side: Side): Chain {
    if (side !== this.side) this.close(corner);
    this.side = side;
    const { corners } = this;
    while (corners.length > 1 && this.isEar(corners.length - 1, corner)) {
      this.emit(corners.length - 1, corner);
      corners.pop();
    }
    corners.push(corner);
    return this;
  }

  /** Joins `corner` to the whole chain. */
  close(corner: number): void {
    for (let at = 1; at < this.corners.length; at++) this.emit(at, corner);
    this.corners = this.corners.slice(-1);
  }

  /** Cuts the piece from its latest corner to one inside it, and gives the lower and upper pieces. */
  split(corner: number): Chain[] {
    const fresh = new Chain(this.outline, this.triangles, this.corners[this.corners.length - 1]);
    const [lower, upper] = this.side === "bottom" ? [fresh, this] : [this, fresh];
    return [lower.add(corner, "top"), upper.add(corner, "bottom")];
  }

  private isEar(at: number, corner: number): boolean {
    const area = turn(this.outline, this.corners[at - 1], this.corners[at], corner);
    return this.side === "bottom" ? area > 0 : area < 0;
  }

  private emit(at: number, corner: number): void {
    if (this.side === "bottom") this.triangles.push(this.corners[at - 1], this.corners[at], corner);
    else this.triangles.push(this.corners[at], this.corners[at - 1], corner);
  }
}

/** What lies between two edges: one piece, or a lower and an upper that met at a corner and wait for the next. */
export type Region = Chain[];

export function extend(region: Region, corner: number, side: Side): Chain {
  const [near, far] = side === "bottom" ? region : region.toReversed();
  if (far) near.close(corner);
  return (far ?? near).add(corner, side);
}

export function divide([lower, upper]: Region, corner: number): Chain[] {
  return upper ? [lower.add(corner, "top"), upper.add(corner, "bottom")] : lower.split(corner);
}
