import type { Vec3 } from "./model.js";

type Vector = Readonly<Vec3>;

export const add = (a: Vector, b: Vector): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

export const subtract = (a: Vector, b: Vector): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

export const times = (a: Vector, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const length = (a: Vector): number => Math.hypot(...a);

export function cross(a: Vector, b: Vector): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function normalize(a: Vector): Vec3 {
  const size = length(a);
  return [a[0] / size, a[1] / size, a[2] / size];
}

/** The first three channels of a colour. */
export const rgb = (color: readonly number[]): Vec3 => [color[0], color[1], color[2]];
