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
    for (let at = STRIDE; at < end; at += STRIDE) {
      if (points[at + WIDTH] > 0) this.addBead(at, cached(this.tubes, points[at + FILAMENT], newTubes));
    }
    return new Map([...this.tubes].map(([filament, tubes]) => [filament, tubes.toMesh()]));
  }

  private addBead(at: number, tubes: Tubes): void {
    const turn = this.turnAt(at - STRIDE);
    if (turn < SMOOTH_TURN) this.addEnd(at, 0, turn, tubes);
    this.addMiddle(at, tubes);
    this.addEnd(at, 1, this.turnAt(at), tubes);
  }

  /** The cosine of the turn at a point, or −1 if the beads on its two sides are not one tube. */
  private turnAt(at: number): number {
    const { points } = this;
    const [before, after] = [at - STRIDE, at + STRIDE];
    if (after >= this.end || points[at + WIDTH] === 0 || points[after + WIDTH] === 0) return -1;
    if (points[at + FILAMENT] !== points[after + FILAMENT] || points[at + HEIGHT] !== points[after + HEIGHT]) return -1;
    if (Math.abs(points[at + WIDTH] - points[after + WIDTH]) > 0.25 * points[at + WIDTH]) return -1;
    const x = (points[at + X] - points[before + X]) * (points[after + X] - points[at + X]);
    const y = (points[at + Y] - points[before + Y]) * (points[after + Y] - points[at + Y]);
    return (x + y) / (beadLength(points, at) * beadLength(points, after));
  }

  /** The ring at a bead's start (t = 0) or end (t = 1). */
  private addEnd(at: number, t: number, turn: number, tubes: Tubes): void {
    const { station, section, points } = this;
    const isFree = turn < MITRED_TURN;
    const reach = isFree ? (END_REACH * points[at + WIDTH]) / beadLength(points, at) : 0;
    this.moveTo(at, t, t === 0 ? -reach : reach);
    let { leftX, leftY } = station;
    if (!isFree) {
      const other = t === 0 ? at - STRIDE : at + STRIDE;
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
    if (isFree) tubes.addCap(t === 1);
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
