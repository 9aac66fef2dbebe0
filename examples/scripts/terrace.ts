// Writes examples/terrace.json, the README's photograph. Run it with `npx tsx examples/scripts/terrace.ts`.

import { writeFile } from "node:fs/promises";
import { orbitAxes } from "../../server/scene/axes.js";
import { times } from "../../server/scene/vector.js";
import { steps } from "./surfaces.js";

type Point = [x: number, y: number];

/** Where coast.exr has it. */
const SUN = orbitAxes(-62, 30).back;

const finish = (color: string | number[], roughness: number, more = {}) => ({ type: "pbr", color, roughness, ...more });
const plaster = finish("#e2bda4", 0.9);
const stone = finish("#e9e0d2", 0.7);
const glaze = finish("#2f6f78", 0.18);
const tile = finish("#aeaaa2", 0.3);
const brass = finish([0.95, 0.7, 0.34], 0.16, { metallic: 1 });
const glass = finish("white", 0, { transmission: 1 });
const peel = finish("#f08a14", 0.42);

const placed = (geometry: object, material: object | undefined, position: number[], more = {}) => ({
  geometry,
  material,
  transform: { position, ...more },
});
const model = (file: string, position: number[], turn: number, scale: number) =>
  placed({ type: "model", file }, undefined, position, { rotation: [0, turn, 0], scale });
const ball = (radius: number, material: object, [x, y, z]: number[]) =>
  placed({ type: "sphere", radius, segments: 96 }, material, [x, y + radius, z]);
const drum = (radius: number, height: number, material: object, x: number, z: number) =>
  placed({ type: "cylinder", radius, height, segments: 128 }, material, [x, height / 2, z]);

/** An opening with a round top, from its bottom right. */
function arch(middle: number, radius: number, sill: number, spring: number): Point[] {
  const curve = steps(32).map(
    (t): Point => [middle + radius * Math.cos(Math.PI * t), spring + radius * Math.sin(Math.PI * t)],
  );
  return [[middle + radius, sill], ...curve, [middle - radius, sill]];
}

/** An outline and its holes in the xy plane, drawn back to this depth. */
function extrude(rings: Point[][], depth: number): object {
  const points = rings.flat();
  const front = rings.map((ring) => ring.map((point) => points.indexOf(point)));
  const behind = (index: number): number => index + points.length;
  const sides = front.flatMap((ring) =>
    ring.map((to, i) => [ring.at(i - 1) as number, to]).map(([a, b]) => [b, a, behind(a), behind(b)]),
  );
  const positions = [0, -depth]
    .flatMap((z) => points.flatMap((point) => [...point, z]))
    .map((value) => +value.toFixed(3));
  return { type: "mesh", positions, faces: [front, front.map((ring) => ring.map(behind).reverse()), ...sides] };
}

const outline: Point[] = [
  [-11, 0],
  [11, 0],
  [11, 7],
  [-11, 7],
];
const arches = [-4.1, 0, 4.1].map((middle) => arch(middle, 1.5, 0.75, 2.9).reverse());

const scene = {
  width: 1280,
  height: 560,
  engine: "pathtrace",
  background: "environment",
  environment: { file: "coast.exr" },
  // As a light of its own, the sun casts crisp shadows, and no caustics that would need many samples.
  lights: [
    {
      type: "directional",
      direction: times(SUN, -1).map((value) => +value.toFixed(3)),
      color: "#ffeed8",
      intensity: 3.4,
    },
  ],
  toneMapping: "neutral",
  groundShadow: false,
  camera: { position: [0, 2.3, 12.5], target: [0, 1.9, 0], fov: 23.5 },
  objects: [
    placed(extrude([outline, ...arches], 0.8), plaster, [0, 0, -2.6]),
    placed({ type: "box", size: [22, 0.2, 10] }, tile, [0, -0.1, 1.6]),
    // A pergola, out of sight, throws stripes across the wall.
    ...steps(13).map((t) => placed({ type: "box", size: [0.3, 0.12, 2.1] }, stone, [-9.5 + 16 * t, 5.6, -1.55])),
    drum(1.3, 0.62, stone, 0.1, -0.3),
    model("kettle.glb", [0, 0.62, -0.3], -20, 1),
    drum(0.9, 0.28, glaze, -2.75, 0.5),
    model("flask.glb", [-2.75, 0.28, 0.5], 0, 1.05),
    drum(0.95, 0.34, stone, 3.3, -0.2),
    model("bearing.glb", [3.3, 1.276, -0.35], -28, 0.9),
    ball(0.46, glass, [1.75, 0, 1.1]),
    ball(0.3, brass, [-1.35, 0, 1.25]),
    ball(0.27, peel, [-4.3, 0, 0.7]),
    ball(0.25, peel, [-4.85, 0, 0.1]),
    ball(0.2, glaze, [4.5, 0, 0.9]),
  ],
};

await writeFile(new URL("../terrace.json", import.meta.url), `${JSON.stringify(scene)}\n`);
