/** Beams and balls as surfaces of revolution. */

import { sinCos } from "../../../scene/matrix.js";
import type { Vec3 } from "../../../scene/model.js";
import { cross, dot, normalize, subtract } from "../../../scene/vector.js";
import type { Beam, Cap } from "./data.js";

/** A vertex of a beam of radius 1, relative to one of its ends, with z along the beam. */
interface ShapeVertex {
  end: 0 | 1;
  x: number;
  y: number;
  z: number;
  /** Where the normal comes from: the cone, the flat end or the dome. */
  on: "side" | "butt" | "dome";
}

export interface Shape {
  vertices: ShapeVertex[];
  indices: number[];
}

/** A normal, and the position that it belongs to. `along` runs from 0 at the first end to 1 at the second. */
export type VertexSink = (position: Vec3, normal: Vec3, along: number) => void;

export class Shapes {
  private readonly made: Shape[] = [];

  constructor(
    private readonly points: Float32Array,
    private readonly sides: number,
  ) {}

  /** Each shape is closed. A sphere cap is not part of it, since all the beams at a vertex share one. */
  of({ v1, v2, cap1, cap2 }: Beam): Shape {
    const number = (cap: Cap): number => (cap === "sphere" ? 0 : cap === "butt" ? 1 : 2);
    const kind = v1 === v2 ? 9 : 3 * number(cap1) + number(cap2);
    this.made[kind] ??= revolve(this.sides, [cap1, cap2], v1 === v2);
    return this.made[kind];
  }

  ends({ v1, v2 }: Beam): [Vec3, Vec3] {
    const p = this.points;
    return [
      [p[3 * v1], p[3 * v1 + 1], p[3 * v1 + 2]],
      [p[3 * v2], p[3 * v2 + 1], p[3 * v2 + 2]],
    ];
  }

  /** Gives the vertices of the beam's shape in order. The sink must not keep the arrays. */
  place(beam: Beam, sink: VertexSink): void {
    const ends = this.ends(beam);
    const span = subtract(ends[1], ends[0]);
    const length = Math.sqrt(dot(span, span));
    const w: Vec3 = length > 0 ? normalize(span) : [0, 0, 1];
    const u = normalize(cross(Math.abs(w[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0], w));
    const v = cross(w, u);
    const slope = length > 0 ? (beam.r1 - beam.r2) / length : 0;
    const position: Vec3 = [0, 0, 0];
    const normal: Vec3 = [0, 0, 0];
    for (const { end, x, y, z, on } of this.of(beam).vertices) {
      const radius = end === 0 ? beam.r1 : beam.r2;
      for (let axis = 0; axis < 3; axis++) {
        const offset = x * u[axis] + y * v[axis] + z * w[axis];
        position[axis] = ends[end][axis] + radius * offset;
        normal[axis] = on === "butt" ? (2 * end - 1) * w[axis] : on === "side" ? offset + slope * w[axis] : offset;
      }
      sink(position, normal, end);
    }
  }
}

function revolve(sides: number, caps: Cap[], isBall: boolean): Shape {
  const vertices: ShapeVertex[] = [];
  const indices: number[] = [];
  const ring = (end: 0 | 1, on: ShapeVertex["on"], latitude = 0): number => {
    const [z, radius] = sinCos(latitude);
    for (let side = 0; side < sides; side++) {
      const [sin, cos] = sinCos((360 * side) / sides);
      vertices.push({ end, x: radius * cos, y: radius * sin, z, on });
    }
    return vertices.length - sides;
  };
  // Corners are given as for the second end. The first is its mirror image.
  const triangle = (end: number, a: number, b: number, c: number) => indices.push(a, end ? b : c, end ? c : b);
  const band = (end: number, from: number, to: number): void => {
    for (let side = 0; side < sides; side++) {
      const next = (side + 1) % sides;
      triangle(end, from + side, from + next, to + next);
      triangle(end, from + side, to + next, to + side);
    }
  };
  const rims = isBall ? Array(2).fill(ring(0, "dome")) : [ring(0, "side"), ring(1, "side")];
  if (!isBall) band(1, rims[0], rims[1]);
  for (const end of [0, 1] as const) {
    let rim = caps[end] === "butt" ? ring(end, "butt") : rims[end];
    if (caps[end] !== "hemisphere") {
      for (let side = 2; side < sides; side++) triangle(end, rim, rim + side - 1, rim + side);
      continue;
    }
    const [bands, sign] = [Math.floor(sides / 4), 2 * end - 1];
    for (let step = 1; step < bands; step++) {
      const next = ring(end, "dome", (sign * 90 * step) / bands);
      band(end, rim, next);
      rim = next;
    }
    const pole = vertices.push({ end, x: 0, y: 0, z: sign, on: "dome" }) - 1;
    for (let side = 0; side < sides; side++) triangle(end, rim + side, rim + ((side + 1) % sides), pole);
  }
  return { vertices, indices };
}
