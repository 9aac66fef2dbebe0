import type { Matrix } from "../../scene/model.js";

export function compose(
  translation: ArrayLike<number>,
  quaternion: ArrayLike<number>,
  scale: ArrayLike<number>,
): Matrix {
  const [x, y, z, w] = [quaternion[0], quaternion[1], quaternion[2], quaternion[3]];
  // Dividing by the squared length keeps a rounded quaternion a pure rotation.
  const k = 2 / (x * x + y * y + z * z + w * w || 1);
  const axes = [
    [1 - k * (y * y + z * z), k * (x * y + z * w), k * (x * z - y * w), 0],
    [k * (x * y - z * w), 1 - k * (x * x + z * z), k * (y * z + x * w), 0],
    [k * (x * z + y * w), k * (y * z - x * w), 1 - k * (x * x + y * y), 0],
  ];
  const scaled = axes.flatMap((axis, column) => axis.map((value) => value * scale[column]));
  return [...scaled, translation[0], translation[1], translation[2], 1];
}

/** Of the linear part. It is negative for a matrix that mirrors. */
export function determinant(m: ArrayLike<number>): number {
  return m[0] * (m[5] * m[10] - m[6] * m[9]) + m[1] * (m[6] * m[8] - m[4] * m[10]) + m[2] * (m[4] * m[9] - m[5] * m[8]);
}
