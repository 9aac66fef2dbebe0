/** BasisCurves as lines with no width. */

import type { Surface } from "../../../mesh/surface/surface.js";
import { checkTriangles } from "../../../parsing/problems.js";
import type { Prim } from "../compose/prim.js";
import type { Reading } from "../reading.js";

const LINES_PER_SEGMENT = 8;

/** The weights of a segment's four control points. */
type Basis = (t: number, s: number) => number[];

const bezier: Basis = (t, s) => [s ** 3, 3 * s * s * t, 3 * s * t * t, t ** 3];
const bspline: Basis = (t, s) => [s ** 3, 4 - 3 * t * t * (1 + s), 4 - 3 * s * s * (1 + t), t ** 3].map((w) => w / 6);
const catmullRom: Basis = (t, s) =>
  [-t * s * s, 2 - t * t * (2 + 3 * s), 2 - s * s * (2 + 3 * t), -s * t * t].map((w) => w / 2);
const linear: Basis = (t, s) => [s, t];
const BASES = new Map<unknown, Basis>(Object.entries({ bspline, catmullRom }));

type Lines = Pick<Surface, "kind" | "positions" | "corners" | "faces">;

/** Undefined if the counts do not fit the points. */
export function curveSurface(prim: Prim, points: Float32Array, reading: Reading): Lines | undefined {
  const counts = [...(prim.numbers("curveVertexCounts") ?? [])];
  if (counts.some((count) => count !== count >>> 0) || 3 * sum(counts) > points.length) return undefined;
  const basis = prim.text("type") === "linear" ? linear : (BASES.get(prim.text("basis")) ?? bezier);
  const order = basis === linear ? 2 : 4;
  const stride = basis === bezier ? 3 : 1;
  const steps = basis === linear ? 1 : LINES_PER_SEGMENT;
  const isPeriodic = prim.text("wrap") === "periodic";
  // A pinned curve has a phantom point beyond each end, which makes it reach that end.
  const phantoms = Number(prim.text("wrap") === "pinned" && stride === 1 && order === 4);
  const segmentsOf = (count: number): number =>
    Math.max(0, Math.floor(isPeriodic ? count / stride : (count + 2 * phantoms - order) / stride + 1));
  const lineCount = steps * sum(counts.map(segmentsOf));
  checkTriangles(lineCount, reading.limits);
  const positions = reading.budget.floats(3 * (lineCount + counts.length));
  const corners = new Uint32Array(2 * lineCount);
  const weights = Array.from({ length: steps + 1 }, (_, step) => basis(step / steps, 1 - step / steps));
  let [first, vertex, corner] = [0, 0, 0];
  for (const count of counts) {
    const control = (at: number, axis: number): number => {
      if (at < 0) return 2 * control(0, axis) - control(1, axis);
      if (at >= count && !isPeriodic) return 2 * control(count - 1, axis) - control(count - 2, axis);
      return points[3 * (first + (at % count)) + axis];
    };
    for (let segment = 0; segment < segmentsOf(count); segment++) {
      for (let step = segment === 0 ? 0 : 1; step <= steps; step++, vertex++) {
        for (let at = 0; at < 3 * order; at++) {
          const [point, axis] = [Math.floor(at / 3), at % 3];
          positions[3 * vertex + axis] += weights[step][point] * control(stride * segment + point - phantoms, axis);
        }
        if (step === 0) continue;
        corners[corner++] = vertex - 1;
        corners[corner++] = vertex;
      }
    }
    first += count;
  }
  return {
    kind: "lines",
    positions: positions.subarray(0, 3 * vertex),
    corners,
    faces: { count: lineCount, width: 2 },
  };
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}
