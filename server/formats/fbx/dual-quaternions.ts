/** Dual quaternion skinning (Kavan et al., 2007), which keeps a twisted joint's volume. Scales are blended apart. */

import { compose, determinant } from "../../scene/matrix.js";
import { claimMemory } from "../../scene/memory.js";
import type { Matrix, Vec3 } from "../../scene/model.js";
import { times } from "../../scene/vector.js";

/** x, y, z, w. */
type Quaternion = [number, number, number, number];

/** Where the real part, the dual part, the scale and the weight lie among a joint's or a vertex's numbers. */
const [REAL, DUAL, SCALE, WEIGHT, SIZE] = [0, 4, 8, 11, 12];

export class DualQuaternions {
  private readonly sums: Float64Array;

  constructor(private readonly vertexCount: number) {
    claimMemory(SIZE * Float64Array.BYTES_PER_ELEMENT * vertexCount);
    this.sums = new Float64Array(SIZE * vertexCount);
  }

  add(joint: Matrix, vertices: ArrayLike<number>, weights: ArrayLike<number>): void {
    const terms = decompose(joint);
    for (let at = 0; at < vertices.length; at++) {
      if (!(vertices[at] >= 0 && vertices[at] < this.vertexCount && weights[at] > 0)) continue;
      const start = SIZE * vertices[at];
      let alignment = 0;
      for (let part = REAL; part < DUAL; part++) alignment += terms[part] * this.sums[start + part];
      // q and −q are one rotation. The one nearer to the sum takes the shorter way round.
      const sign = alignment < 0 ? -1 : 1;
      for (let part = 0; part < SIZE; part++) {
        this.sums[start + part] += (part < SCALE ? sign : 1) * weights[at] * terms[part];
      }
    }
  }

  /** Undefined for a vertex that nothing influences. */
  matrix(vertex: number): Matrix | undefined {
    const sum = this.sums.subarray(SIZE * vertex, SIZE * (vertex + 1));
    const norm = Math.hypot(sum[REAL], sum[REAL + 1], sum[REAL + 2], sum[REAL + 3]);
    if (!(norm > 0)) return undefined;
    const unit = (at: number): Quaternion => [
      sum[at] / norm,
      sum[at + 1] / norm,
      sum[at + 2] / norm,
      sum[at + 3] / norm,
    ];
    const real = unit(REAL);
    const [x, y, z] = product(unit(DUAL), [-real[0], -real[1], -real[2], real[3]]);
    return compose([2 * x, 2 * y, 2 * z], real, times([sum[SCALE], sum[SCALE + 1], sum[SCALE + 2]], 1 / sum[WEIGHT]));
  }
}

function decompose(m: Matrix): number[] {
  const sign = determinant(m) < 0 ? -1 : 1;
  const scale = [0, 4, 8].map((at) => sign * Math.hypot(m[at], m[at + 1], m[at + 2])) as Vec3;
  const real = toQuaternion((row, column) => m[4 * column + row] / (scale[column] || 1));
  return [...real, ...product([m[12] / 2, m[13] / 2, m[14] / 2, 0], real), ...scale, 1];
}

/** Each row is the quaternion times four of one of its components. The largest component loses least precision. */
function toQuaternion(r: (row: number, column: number) => number): Quaternion {
  const [xy, xz, yz] = [r(0, 1) + r(1, 0), r(0, 2) + r(2, 0), r(1, 2) + r(2, 1)];
  const [wx, wy, wz] = [r(2, 1) - r(1, 2), r(0, 2) - r(2, 0), r(1, 0) - r(0, 1)];
  const trace = r(0, 0) + r(1, 1) + r(2, 2);
  const squares = [0, 1, 2].map((axis) => 1 + 2 * r(axis, axis) - trace).concat(1 + trace);
  const row = [
    [squares[0], xy, xz, wx],
    [xy, squares[1], yz, wy],
    [xz, yz, squares[2], wz],
    [wx, wy, wz, squares[3]],
  ][Math.max(squares.indexOf(Math.max(...squares)), 0)];
  return row.map((part) => part / Math.hypot(...row)) as Quaternion;
}

function product([x, y, z, w]: Quaternion, [X, Y, Z, W]: Quaternion): Quaternion {
  return [
    w * X + x * W + y * Z - z * Y,
    w * Y - x * Z + y * W + z * X,
    w * Z + x * Y - y * X + z * W,
    w * W - x * X - y * Y - z * Z,
  ];
}
