/** Animation samplers, after Appendix C of the glTF 2.0 specification. */

import type { GltfAnimationSampler } from "./schema.js";

export interface Keyframes {
  times: Float32Array;
  /** For each key, `size` numbers; or in a cubic spline, an in-tangent, a value and an out-tangent of that size. */
  values: Float32Array;
  size: number;
  interpolation: GltfAnimationSampler["interpolation"];
  isRotation: boolean;
}

/** Before the first key and after the last, the value is held. A rotation may come back longer or shorter than 1. */
export function sample({ times, values, size, interpolation, isRotation }: Keyframes, time: number): number[] {
  const isCubic = interpolation === "CUBICSPLINE";
  const element = (at: number): number[] => [...values.subarray(size * at, size * (at + 1))];
  const value = (key: number): number[] => element(isCubic ? 3 * key + 1 : key);
  // Keys are single precision, so a time that is typed as a key's must be rounded to meet it.
  const key = lastKeyAtOrBefore(times, Math.fround(time));
  if (interpolation === "STEP" || key === times.length - 1 || time <= times[key]) return value(key);

  const span = times[key + 1] - times[key];
  const t = (time - times[key]) / span;
  const [from, to] = [value(key), value(key + 1)];
  if (!isCubic) return isRotation ? slerp(from, to, t) : from.map((start, at) => start + t * (to[at] - start));
  const [leaving, arriving] = [element(3 * key + 2), element(3 * key + 3)];
  return from.map(
    (start, at) =>
      (2 * t ** 3 - 3 * t ** 2 + 1) * start +
      span * (t ** 3 - 2 * t ** 2 + t) * leaving[at] +
      (3 * t ** 2 - 2 * t ** 3) * to[at] +
      span * (t ** 3 - t ** 2) * arriving[at],
  );
}

function lastKeyAtOrBefore(times: Float32Array, time: number): number {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (times[middle] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Takes the shorter way round. */
function slerp(from: number[], to: number[], t: number): number[] {
  const dot = from.reduce((sum, part, at) => sum + part * to[at], 0);
  const angle = Math.acos(Math.min(Math.abs(dot), 1));
  const weight = (share: number): number => (angle < 1e-6 ? share : Math.sin(share * angle) / Math.sin(angle));
  return from.map((part, at) => weight(1 - t) * part + (dot < 0 ? -1 : 1) * weight(t) * to[at]);
}
