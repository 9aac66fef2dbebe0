export type Vec = number[];

export const add = (a: Vec, b: Vec): Vec => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vec, b: Vec): Vec => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const multiply = (a: Vec, b: Vec): Vec => [a[0] * b[0], a[1] * b[1], a[2] * b[2]];
export const scale = (a: Vec, factor: number): Vec => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a: Vec, b: Vec): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: Vec): number => Math.sqrt(dot(a, a));
export const unit = (a: Vec): Vec => scale(a, 1 / (length(a) || 1));
export const sum = (vectors: Vec[]): Vec => vectors.reduce(add, [0, 0, 0]);
export const mean = (vectors: Vec[]): Vec => scale(sum(vectors), 1 / vectors.length);
export const radians = (degrees: number): number => (degrees * Math.PI) / 180;

export const cross = (a: Vec, b: Vec): Vec => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** The sum of `vectors`, each times its weight: an interpolation, or a matrix by columns times a vector. */
export const combine = (vectors: Vec[], weights: Vec): Vec => sum(vectors.map((v, k) => scale(v, weights[k])));
