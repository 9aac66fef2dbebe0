/** Sweeps a section along the beads, to make a mesh for each filament. */

import { cached } from "../../parsing/cached.js";
import type { Mesh } from "../../scene/model.js";
import type { Section, Station } from "./section.js";
import { beadLength, FILAMENT, HEIGHT, STRIDE, type Toolpath, WIDTH, X, Y, Z } from "./toolpath.js";
import { Tubes } from "./tube.js";

/** Cosines of turns: up to the first, two beads share a ring; up to the second, they meet in a mitre. */
const [SMOOTH_TURN, MITRED_TURN] = [0.87, -0.2];
/** In widths, how far a bead reaches past a free end. */
const END_REACH = 0.35;
/** In cells of the density, how often the normals are read along a bead. */
const SPACING = 2;
/** A ring is added within a bead where a normal has changed by more than this. */
const NORMAL_TOLERANCE = 0.08;

export class Sweep {
  private readonly tubes = new Map<number, Tubes>();
  private readonly station: Station = { x: 0.5, y: 0.5, z: 0.5, leftX: 0.5, leftY: 0.5, width: 0.5, height: 0.5 };
  private readonly positions: Float32Array;
  /** At the station, at the one before it, and at the last ring. */
  private readonly normals: Float32Array;
  private readonly earlier: Float32Array;
  private readonly written: Float32Array;
  private readonly points: Float32Array;
  private readonly end: number;

  /** Up to `spareRings` are added within beads, beyond those at their ends. */
  constructor(
    { points, end }: Toolpath,
    private readonly section: Section,
    private spareRings: number,
  ) {
    [this.points, this.end] = [points, end];
    const ring = (): Float32Array => new Float32Array(3 * section.corners.length);
    [this.positions, this.normals, this.earlier, this.written] = [ring(), ring(), ring(), ring()];
  }

  run(): Map<number, Mesh> {
    const { points, end } = this;
    const newTubes = (): Tubes => new Tubes(this.section.corners.length);
    for (let first = STRIDE; first < end; first += STRIDE) {
      if (points[first + WIDTH] === 0) continue;
      let last = first;
      while (last + STRIDE < end && points[last + STRIDE + WIDTH] > 0) last += STRIDE;
      for (let at = first; at <= last; at += STRIDE) {
        this.addBead(at, first, last, cached(this.tubes, points[at + FILAMENT], newTubes));
      }
      first = last;
    }
    return new Map([...this.tubes].map(([filament, tubes]) => [filament, tubes.toMesh()]));
  }

  /** One of the beads from `first` to `last`, which are laid without a break. */
  private addBead(at: number, first: number, last: number, tubes: Tubes): void {
    const [before, after] = [at === first ? last : at - STRIDE, at === last ? first : at + STRIDE];
    const turn = this.turnBetween(before, at);
    if (at === first || turn < SMOOTH_TURN) this.addEnd(at, 0, before, turn, tubes);
    this.addMiddle(at, tubes);
    this.addEnd(at, 1, after, this.turnBetween(at, after), tubes);
  }

  /** The cosine of the turn from bead `a` to bead `b`, or −1 if they are not one tube. */
  private turnBetween(a: number, b: number): number {
    const { points } = this;
    if (a === b || this.gapBetween(a, b) > points[a + WIDTH]) return -1;
    if (points[a + FILAMENT] !== points[b + FILAMENT] || points[a + HEIGHT] !== points[b + HEIGHT]) return -1;
    if (Math.abs(points[a + WIDTH] - points[b + WIDTH]) > 0.25 * points[a + WIDTH]) return -1;
    const x = (points[a + X] - points[a - STRIDE + X]) * (points[b + X] - points[b - STRIDE + X]);
    const y = (points[a + Y] - points[a - STRIDE + Y]) * (points[b + Y] - points[b - STRIDE + Y]);
    return (x + y) / (beadLength(points, a) * beadLength(points, b));
  }

  /** From the end of bead `a` to the start of bead `b`. Slicers stop a loop a little short of its start. */
  private gapBetween(a: number, b: number): number {
    const { points } = this;
    const start = b - STRIDE;
    if (a === start) return 0;
    return Math.hypot(
      points[a + X] - points[start + X],
      points[a + Y] - points[start + Y],
      points[a + Z] - points[start + Z],
    );
  }

  /** The ring at a bead's start (t = 0) or end (t = 1), where it meets the bead `other`. */
  private addEnd(at: number, t: number, other: number, turn: number, tubes: Tubes): void {
    const { station, section, points } = this;
    const isFree = turn < MITRED_TURN;
    const seamGap = t === 1 ? this.gapBetween(at, other) : 0;
    const reach = (isFree ? END_REACH * points[at + WIDTH] : seamGap) / beadLength(points, at);
    this.moveTo(at, t, t === 0 ? -reach : reach);
    let { leftX, leftY } = station;
    if (!isFree) {
      const length = beadLength(points, other);
      leftX = (leftX - (points[other + Y] - points[other - STRIDE + Y]) / length) / (1 + turn);
      leftY = (leftY + (points[other + X] - points[other - STRIDE + X]) / length) / (1 + turn);
    }
    section.place(station, leftX, leftY, this.positions);
    if (turn >= SMOOTH_TURN) {
      const length = Math.sqrt(leftX * leftX + leftY * leftY);
      station.leftX = leftX / length;
      station.leftY = leftY / length;
    }
    section.shade(station, this.normals);
    this.addRing(tubes, this.normals, t === 1);
    const isSeam = t === 1 ? other < at : other > at;
    if (isFree || isSeam) tubes.addCap(t === 1);
  }

  /** A long bead may pass from under a wall into the open, so its normals are followed along it. */
  private addMiddle(at: number, tubes: Tubes): void {
    const { section, station, normals, earlier } = this;
    if (!section.density) return;
    const steps = Math.round(beadLength(this.points, at) / (SPACING * section.density.cell));
    const addAt = (step: number, own: Float32Array): void => {
      this.moveTo(at, step / steps, 0);
      section.place(station, station.leftX, station.leftY, this.positions);
      this.addRing(tubes, own, true);
      this.spareRings--;
    };
    for (let step = 1, lastRing = 0; step < steps && this.spareRings > 1; step++) {
      earlier.set(normals);
      this.moveTo(at, step / steps, 0);
      section.shade(station, normals);
      if (step < steps - 1 && areAlike(normals, this.written)) continue;
      if (lastRing < step - 1 && !areAlike(normals, earlier)) addAt(step - 1, earlier);
      addAt(step, normals);
      lastRing = step;
    }
  }

  private addRing(tubes: Tubes, normals: Float32Array, joinsLast: boolean): void {
    tubes.addRing(this.positions, normals, joinsLast);
    this.written.set(normals);
  }

  /** `beyond` carries the station on, level, by that share of the bead's length. */
  private moveTo(at: number, t: number, beyond: number): void {
    const { points, station } = this;
    const from = at - STRIDE;
    const [dx, dy] = [points[at + X] - points[from + X], points[at + Y] - points[from + Y]];
    const length = beadLength(points, at);
    station.x = points[from + X] + (t + beyond) * dx;
    station.y = points[from + Y] + (t + beyond) * dy;
    station.z = points[from + Z] + t * (points[at + Z] - points[from + Z]);
    station.leftX = -dy / length;
    station.leftY = dx / length;
    station.width = points[at + WIDTH];
    station.height = points[at + HEIGHT];
  }
}

function areAlike(a: Float32Array, b: Float32Array): boolean {
  for (let at = 0; at < a.length; at++) if (Math.abs(a[at] - b[at]) > NORMAL_TOLERANCE) return false;
  return true;
}
