import { Random } from "./random.js";

export type Point = number[];

/** A binary PLY file of points, each x, y, z, with one sRGB colour if it is given. */
export function cloudFile(points: Point[], color?: number[]): Buffer {
  const properties = ["float x", "float y", "float z", ...(color ? ["uchar red", "uchar green", "uchar blue"] : [])];
  const header = ["ply", "format binary_little_endian 1.0", `element vertex ${points.length}`];
  const rows = points.flatMap((point) => [Buffer.from(Float32Array.from(point).buffer), Buffer.from(color ?? [])]);
  const lines = [...header, ...properties.map((property) => `property ${property}`), "end_header", ""];
  return Buffer.concat([Buffer.from(lines.join("\n")), ...rows]);
}

export function scatter(count: number, place: (random: Random) => Point, seed = 1): Point[] {
  const random = new Random(seed);
  return Array.from({ length: count }, () => place(random));
}

/** Evenly over the unit sphere. */
export function onSphere(random: Random): Point {
  const [y, angle] = [random.between(-1, 1), random.between(0, 2 * Math.PI)];
  return [Math.sqrt(1 - y * y) * Math.cos(angle), y, Math.sqrt(1 - y * y) * Math.sin(angle)];
}
