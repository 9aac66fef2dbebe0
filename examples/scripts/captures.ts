// Writes examples/captures/: a potted cactus as Gaussian splats, and a hill with a tower as a point cloud, with colours
// and without. Run it with `npx tsx examples/scripts/captures.ts`.

import { writeFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import type { Vec3 } from "../../server/scene/model.js";
import { type Point, type Splat, scattered, toLas, toSpz } from "./capture-files.js";

const TURN = 2 * Math.PI;
const SUN = unit([-0.4, 0.75, 0.55]);

function unit(v: Vec3): Vec3 {
  return v.map((value) => value / Math.hypot(...v)) as Vec3;
}

const along = (from: Vec3, direction: Vec3, by: number) => from.map((value, k) => value + by * direction[k]) as Vec3;
const mix = (a: Vec3, b: Vec3, share: number) => a.map((value, k) => value + share * (b[k] - value)) as Vec3;
const ring = (radius: number, angle: number, y: number): Vec3 => [
  radius * Math.cos(angle),
  y,
  radius * Math.sin(angle),
];
const noise = (index: number): number => Math.abs(43758.5 * Math.sin(12.9898 * index)) % 1;

function spread<Item>(count: number, make: (u: number, v: number, index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(...scattered(index), index));
}

/** A flat splat on a surface. A capture's colours hold its light. */
function patch(centre: Vec3, normal: Vec3, size: number, color: Vec3): Splat {
  const lit = 0.72 + 0.36 * normal.reduce((sum, value, k) => sum + value * SUN[k], 0);
  return { centre, normal, scales: [size, size, size / 6], color: mix([0, 0, 0], color, lit), opacity: 0.9 };
}

function needle(root: Vec3, direction: Vec3, length: number, width: number, color: Vec3): Splat {
  const centre = along(root, direction, 1.6 * length);
  return { centre, normal: direction, scales: [width, width, length], color, opacity: 0.95 };
}

function pot(): Splat[] {
  const clay: Vec3 = [0.84, 0.46, 0.3];
  const wall = spread(5000, (u, v, i) => {
    const color = Math.abs(v - 0.55 - 0.09 * Math.sin(9 * TURN * u)) < 0.05 ? ([1, 0.93, 0.8] as Vec3) : clay;
    const normal = unit(ring(1, TURN * u, -0.25));
    return patch(ring(0.45 + 0.17 * v, TURN * u, 0.7 * v), normal, 0.019, mix(color, [0.5, 0.3, 0.2], noise(i) / 7));
  });
  const rim = spread(2500, (u, v) => {
    const normal = ring(Math.cos(TURN * v), TURN * u, Math.sin(TURN * v));
    return patch(along(ring(0.62, TURN * u, 0.72), normal, 0.05), normal, 0.013, clay);
  });
  const grit = spread(900, (u, v, i) =>
    patch(
      ring(0.58 * Math.sqrt(v), TURN * u, 0.68),
      [0, 1, 0],
      0.022,
      mix([0.2, 0.14, 0.1], [0.6, 0.5, 0.4], noise(i)),
    ),
  );
  return [...wall, ...rim, ...grit];
}

/** A ribbed ball with spines along its ribs, and a flower on top. */
function cactus(centre: Vec3, radius: number, ribs: number): Splat[] {
  const outward = (angle: number, y: number) => ring(Math.sqrt(1 - y * y), angle, y);
  const skin = spread(Math.round(36_000 * radius ** 2), (u, v) => {
    const [direction, phase] = [outward(TURN * u, 2 * v - 1), ribs * TURN * u];
    const normal = unit(along(direction, ring(1, TURN * (u + 0.25), 0), 0.8 * Math.sin(phase)));
    const color = mix([0.1, 0.33, 0.22], [0.42, 0.72, 0.36], 0.5 + 0.5 * Math.cos(phase));
    return patch(along(centre, direction, radius * (1 + 0.06 * Math.cos(phase))), normal, 0.012, color);
  });
  const spines = spread(ribs * 9 * 6, (u, v, i) => {
    const tuft = Math.floor(i / 6);
    const direction = outward((TURN * tuft) / ribs, Math.sin(0.21 * Math.floor(tuft / ribs) - 0.5));
    const splayed = unit(along(direction, outward(TURN * u, 2 * v - 1), 0.95));
    return needle(along(centre, direction, 1.06 * radius), splayed, 0.04 * radius, 0.0016, [1, 0.95, 0.72]);
  });
  const petals = spread(160, (u, v) => {
    const color = mix([0.92, 0.2, 0.48], [1, 0.85, 0.5], v ** 2);
    const root = along(centre, [0, 1, 0], 1.03 * radius);
    const direction = outward(TURN * u, 0.25 + 0.7 * v);
    return needle(along(root, direction, 0.1 * radius), direction, 0.09 * radius, 0.018 * radius, color);
  });
  return [...skin, ...spines, ...petals];
}

const height = (x: number, y: number): number =>
  15 * Math.exp(-((x + 5) ** 2 + (y - 8) ** 2) / 600) + 1.5 * Math.sin(x / 8) * Math.cos(y / 11);

/** The side of an upright cone or cylinder, which stands `lift` above the ground at x, y. */
function column(x: number, y: number, lift: number, [below, above, tall]: Vec3, color: Vec3): Point[] {
  return spread(Math.round(9 * (below + above) * tall), (u, v, i) => {
    const [east, up, north] = ring(below + (above - below) * v, TURN * u, height(x, y) + lift + tall * v);
    return { position: [x + east, y + north, up], color: mix(color, [0, 0, 0], noise(i) / 8) };
  });
}

function hill(): Point[] {
  const road = (x: number, y: number) => Math.abs(y + 22 - 6 * Math.sin(x / 12));
  const ground = spread(16_000, (u, v, i): Point => {
    const [x, y] = [80 * u - 40, 80 * v - 40];
    const grass = mix([0.42, 0.58, 0.27], [0.72, 0.72, 0.42], Math.max(0, height(x, y) / 20 + noise(i) / 8));
    return { position: [x, y, height(x, y)], color: road(x, y) < 2 ? [0.82, 0.76, 0.64] : grass };
  });
  const trees = spread(34, (u, v, i) => {
    const [x, y] = [72 * u - 36, 72 * v - 36];
    const isClear = road(x, y) < 5 || height(x, y) > 8;
    return isClear ? [] : column(x, y, 0, [2.8, 0, 7 + 4 * noise(i)], [0.17, 0.42, 0.27]);
  });
  const tower = [column(-5, 8, -1, [4, 3.6, 14], [0.86, 0.82, 0.74]), column(-5, 8, 13, [5, 0, 7], [0.75, 0.3, 0.22])];
  return [ground, ...trees, ...tower].flat();
}

const splats = [...pot(), ...cactus([-0.08, 1.08, -0.06], 0.46, 14), ...cactus([0.33, 0.88, 0.3], 0.22, 10)];
const points = hill();
const files = {
  "cactus.spz": toSpz(splats.length, (index) => splats[index]),
  "hill.las.gz": gzipSync(toLas(points.length, (index) => points[index], true)),
  "hill-bare.las.gz": gzipSync(toLas(points.length, (index) => points[index])),
};
for (const [name, bytes] of Object.entries(files))
  await writeFile(new URL(`../captures/${name}`, import.meta.url), bytes);
