/** Affine 4×4 matrices in double precision, stored by columns. */

import type { Matrix, UpAxis, Vec3 } from "./model.js";

export const IDENTITY: Matrix = affine([1, 0, 0], [0, 1, 0], [0, 0, 1]);

/** The matrix that takes the unit axes to `x`, `y` and `z`, and the origin to `origin`. */
function affine(x: Vec3, y: Vec3, z: Vec3, origin: Vec3 = [0, 0, 0]): Matrix {
  return [x[0], x[1], x[2], 0, y[0], y[1], y[2], 0, z[0], z[1], z[2], 0, origin[0], origin[1], origin[2], 1];
}

/** The product that applies `b` first, then `a`. */
export function multiply(a: Matrix, b: Matrix): Matrix {
  // An array that grows by pushing takes more time and memory, and every instance keeps one.
  const product = new Array<number>(16);
  for (let at = 0; at < 16; at += 4) {
    for (let row = 0; row < 4; row++) {
      product[at + row] = a[row] * b[at] + a[row + 4] * b[at + 1] + a[row + 8] * b[at + 2] + a[row + 12] * b[at + 3];
    }
  }
  return product;
}

export function transformPoint(m: Matrix, [x, y, z]: Readonly<Vec3>): Vec3 {
  return [
    m[0] * x + m[4] * y + m[8] * z + m[12],
    m[1] * x + m[5] * y + m[9] * z + m[13],
    m[2] * x + m[6] * y + m[10] * z + m[14],
  ];
}

export function translation([x, y, z]: Readonly<Vec3>): Matrix {
  return affine([1, 0, 0], [0, 1, 0], [0, 0, 1], [x, y, z]);
}

export function scaling([x, y, z]: Readonly<Vec3>): Matrix {
  return affine([x, 0, 0], [0, y, 0], [0, 0, z]);
}

/** Exact at quarter turns, so that a turned box keeps its faces on the axes. */
export function sinCos(degrees: number): [sin: number, cos: number] {
  const turned = degrees % 360;
  const radians = (turned * Math.PI) / 180;
  const [sin, cos] = [Math.sin(radians), Math.cos(radians)];
  // Adding zero turns -0 into 0.
  return turned % 90 === 0 ? [Math.round(sin) + 0, Math.round(cos) + 0] : [sin, cos];
}

/** Turns about x, then y, then z, by angles in degrees. */
export function rotation(degrees: Readonly<Vec3>): Matrix {
  const [[sx, cx], [sy, cy], [sz, cz]] = degrees.map(sinCos);
  const aboutX = affine([1, 0, 0], [0, cx, sx], [0, -sx, cx]);
  const aboutY = affine([cy, 0, -sy], [0, 1, 0], [sy, 0, cy]);
  const aboutZ = affine([cz, sz, 0], [-sz, cz, 0], [0, 0, 1]);
  return multiply(aboutZ, multiply(aboutY, aboutX));
}

const UPRIGHT_ANGLES: Record<UpAxis, Vec3> = {
  x: [0, 0, 90],
  y: [0, 0, 0],
  z: [-90, 0, 0],
  "-x": [0, 0, -90],
  "-y": [180, 0, 0],
  "-z": [90, 0, 0],
};

/** The rotation that takes `axis` to +y. */
export function upright(axis: UpAxis): Matrix {
  return rotation(UPRIGHT_ANGLES[axis]);
}

/** Scales, turns by the quaternion x, y, z, w, and then moves. */
export function compose(
  translation: ArrayLike<number>,
  quaternion: ArrayLike<number>,
  scale: ArrayLike<number>,
): Matrix {
  const x = quaternion[0];
  const y = quaternion[1];
  const z = quaternion[2];
  const w = quaternion[3];
  // Dividing by the squared length keeps a rounded quaternion a pure rotation.
  const k = 2 / (x * x + y * y + z * z + w * w || 1);
  // biome-ignore format: one column a line
  return [
    (1 - k * (y * y + z * z)) * scale[0], k * (x * y + z * w) * scale[0], k * (x * z - y * w) * scale[0], 0,
    k * (x * y - z * w) * scale[1], (1 - k * (x * x + z * z)) * scale[1], k * (y * z + x * w) * scale[1], 0,
    k * (x * z + y * w) * scale[2], k * (y * z - x * w) * scale[2], (1 - k * (x * x + y * y)) * scale[2], 0,
    translation[0], translation[1], translation[2], 1,
  ];
}

/** The determinant of the linear part. It is negative for a matrix that mirrors. */
export function determinant(m: ArrayLike<number>): number {
  return m[0] * (m[5] * m[10] - m[6] * m[9]) + m[1] * (m[6] * m[8] - m[4] * m[10]) + m[2] * (m[4] * m[9] - m[5] * m[8]);
}

/** Turns about any axis through the origin. An axis of no length turns nothing. */
export function axisRotation([x, y, z]: Readonly<Vec3>, degrees: number): Matrix {
  const length = Math.hypot(x, y, z);
  if (!(length > 0)) return IDENTITY;
  const [sin, cos] = sinCos(degrees / 2);
  return compose([0, 0, 0], [(x / length) * sin, (y / length) * sin, (z / length) * sin, cos], [1, 1, 1]);
}

/** Also the matrix of sixteen numbers that a file lists by rows. */
export function transpose(m: ArrayLike<number>): Matrix {
  return Array.from({ length: 16 }, (_, at) => m[4 * (at & 3) + (at >> 2)]);
}

/** Undefined for a matrix that flattens space. */
export function invert(m: Matrix): Matrix | undefined {
  const scale = 1 / determinant(m);
  if (!Number.isFinite(scale)) return undefined;
  const cell = (row: number, column: number) => m[4 * (column % 3) + (row % 3)];
  const cofactor = (row: number, column: number) =>
    cell(row + 1, column + 1) * cell(row + 2, column + 2) - cell(row + 1, column + 2) * cell(row + 2, column + 1);
  const [x, y, z] = [0, 1, 2].map((row) => [0, 1, 2].map((column) => scale * cofactor(row, column)) as Vec3);
  return affine(x, y, z, transformPoint(affine(x, y, z), [-m[12], -m[13], -m[14]]));
}
