import type { Matrix } from "../../scene/model.js";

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
