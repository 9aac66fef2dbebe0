/** A bead's cross-section: a rounded one where it can be seen, fading to a box that is shaded as the object is. */

import type { Density } from "./density.js";

/** Each corner is [leftward, upward], anticlockwise as seen from ahead. */
const BOX = [
  [1, -1],
  [1, 1],
  [-1, 1],
  [-1, -1],
];
const HEXAGON = [
  [1, -1],
  [1, 0],
  [1, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
];
/** The normal at the edge of a rounded bead's flat top. */
const [SHOULDER_SIDE, SHOULDER_UP] = [0.45, 0.89];
/** In cells, how far outside a corner the density is read. Inside a thin wall it has no gradient. */
const [PROBE_SIDE, PROBE_UP] = [0.7, 0.3];
/** A side with more plastic than this beside it lies against another bead. */
const BURIED = 0.45;
/** Boxes are widened, so that no slit is left between the beads of a skin that was printed lean. */
const BOX_WIDENING = 0.12;

/** Where a ring stands: the top of the bead's centre line, and a unit vector to its left. */
export interface Station {
  x: number;
  y: number;
  z: number;
  leftX: number;
  leftY: number;
  width: number;
  height: number;
}

export class Section {
  readonly corners: number[][];
  /** For the left and right of the bottom, then of the top: the normal's leftward and upward parts, and the density. */
  private readonly probes = new Float64Array(12);

  /** From 0 for a box to 1 for a round bead: `relief` for the normals, `depth` for the shape. Full relief needs no `density`. */
  constructor(
    private readonly relief: number,
    private readonly depth: number,
    readonly density?: Density,
  ) {
    this.corners = relief > 0 ? HEXAGON : BOX;
  }

  /** (leftX, leftY) is longer than 1 at a mitre. */
  place({ x, y, z, width, height }: Station, leftX: number, leftY: number, positions: Float32Array): void {
    const { corners, depth } = this;
    const half = (width / 2) * (1 + BOX_WIDENING * (1 - depth));
    const inset = depth * 0.35 * Math.min(width, height);
    for (let corner = 0; corner < corners.length; corner++) {
      const up = corners[corner][1];
      const reach = corners[corner][0] * (up === 0 ? half : half - inset);
      positions[3 * corner] = x + reach * leftX;
      positions[3 * corner + 1] = y + reach * leftY;
      positions[3 * corner + 2] = z + ((up - 1) * height) / 2;
    }
  }

  shade(station: Station, normals: Float32Array): void {
    const { corners, relief, probes, density } = this;
    if (density) for (let up = -1; up <= 1; up += 2) this.probeLevel(density, station, up);
    for (let corner = 0; corner < corners.length; corner++) {
      const side = corners[corner][0];
      const up = corners[corner][1];
      const bottom = side > 0 ? 0 : 3;
      const t = (up + 1) / 2;
      const smoothSide = (1 - t) * probes[bottom] + t * probes[bottom + 6];
      const smoothUp = (1 - t) * probes[bottom + 1] + t * probes[bottom + 7];
      const leftward = (1 - relief) * smoothSide + relief * side * (up === 0 ? 1 : SHOULDER_SIDE);
      normals[3 * corner] = leftward * station.leftX;
      normals[3 * corner + 1] = leftward * station.leftY;
      normals[3 * corner + 2] = (1 - relief) * smoothUp + relief * up * SHOULDER_UP;
    }
  }

  private probeLevel(density: Density, station: Station, up: number): void {
    const { probes } = this;
    const left = up > 0 ? 6 : 0;
    const right = left + 3;
    this.probe(density, station, 1, up, left);
    this.probe(density, station, -1, up, right);
    // A buried side takes the open side's normal, so that the tread of a step is shaded as its riser is.
    const buried = probes[left + 2] > probes[right + 2] ? left : right;
    if (probes[buried + 2] < BURIED) return;
    probes[buried] = probes[left + right - buried];
    probes[buried + 1] = probes[left + right - buried + 1];
  }

  private probe(density: Density, station: Station, side: number, up: number, at: number): void {
    const { x, y, z, leftX, leftY, width, height } = station;
    const { cell, sampled } = density;
    const reach = side * (width / 2 + PROBE_SIDE * cell);
    density.sample(x + reach * leftX, y + reach * leftY, z + ((up - 1) * height) / 2 + up * PROBE_UP * cell);
    // The small terms decide where the density is even.
    const leftward = 1e-4 * side - sampled[1] * leftX - sampled[2] * leftY;
    const upward = 1e-4 * up - sampled[3];
    const length = Math.sqrt(leftward * leftward + upward * upward) || 1;
    this.probes[at] = leftward / length;
    this.probes[at + 1] = upward / length;
    this.probes[at + 2] = sampled[0];
  }
}
