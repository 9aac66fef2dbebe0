// Writes kettle.glb, flask.glb and bearing.glb in examples/. Run it with `npx tsx examples/scripts/products.ts`.

import { writeFile } from "node:fs/promises";
import type { Vec3 } from "../../server/scene/model.js";
import { type Finish, glb } from "./glb.js";
import { angles, ball, type Corner, lathe, pipe, rounded, type Surface, steps } from "./surfaces.js";

const finish = (color: Vec3, metallicFactor: number, roughnessFactor: number, extensions?: object): Finish => ({
  pbrMetallicRoughness: { baseColorFactor: [...color, 1], metallicFactor, roughnessFactor },
  extensions,
});

const steel = finish([0.72, 0.73, 0.75], 1, 0.28);
const chrome = finish([0.85, 0.86, 0.88], 1, 0.1);
const brass = finish([0.95, 0.68, 0.3], 1, 0.25);
const rubber = finish([0.025, 0.025, 0.028], 0, 0.5);
const enamel = finish([0.6, 0.035, 0.02], 0, 0.45, {
  KHR_materials_clearcoat: { clearcoatFactor: 1, clearcoatRoughnessFactor: 0.04 },
});
const glass = finish([0.55, 0.86, 0.84], 0, 0.04, {
  KHR_materials_transmission: { transmissionFactor: 1 },
  KHR_materials_volume: { thicknessFactor: 0.5 },
});

/** Corners from a flat list of radius, height and rounding. */
const profile = (...numbers: number[]): Corner[] =>
  Array.from({ length: numbers.length / 3 }, (_, i) => numbers.slice(3 * i, 3 * i + 3) as Corner);

/** A ring with a chamfered rectangular section. */
function band(inner: number, outer: number, bottom: number, top: number): Surface {
  const middle = (inner + outer) / 2;
  const bevel = Math.min(outer - inner, top - bottom) / 7;
  const corners: Corner[] = [
    [outer, bottom, bevel],
    [outer, top, bevel],
    [inner, top, bevel],
    [inner, bottom, bevel],
  ];
  return lathe([[middle, bottom], ...corners, [middle, bottom]], 72);
}

function kettle(): [Finish, Surface[]][] {
  const arch = (from: number, to: number): Vec3[] =>
    steps(28)
      .map((t) => from + t * (to - from))
      .map((a) => [0.72 * Math.cos(a), 1.32 + 0.72 * Math.sin(a), 0]);
  const spout = rounded(profile(-0.75, 0.4, 0, -1.2, 0.48, 0.25, -1.24, 1.08, 0.25, -1.55, 1.2, 0));
  return [
    [enamel, [lathe(profile(0.98, 0.1, 0, 1.02, 0.62, 0.45, 0.62, 1.16, 0.2, 0.3, 1.16, 0))]],
    [
      chrome,
      [
        lathe(profile(0, 0, 0, 1, 0, 0.02, 1, 0.12, 0.02, 0.9, 0.12, 0)),
        pipe(spout, (t) => 0.15 - 0.085 * t),
        pipe(arch(-0.5, Math.PI + 0.5), () => 0.035),
      ],
    ],
    [steel, [lathe(profile(0.5, 1.12, 0, 0.5, 1.2, 0.03, 0.25, 1.3, 0.12, 0, 1.3, 0))]],
    [
      rubber,
      [ball(0.12, [0, 1.4, 0]), pipe(arch(0.7, Math.PI - 0.7), (t) => 0.03 + 0.055 * Math.sin(Math.PI * t) ** 0.2)],
    ],
  ];
}

function flask(): [Finish, Surface[]][] {
  const outline = profile(0, 0, 0, 0.45, 0, 0.11, 0.98, 0.7, 0.55, 0.2, 1.45, 0.35, 0.18, 1.85, 0.02, 0, 1.85, 0);
  const flutes = (angle: number, y: number): number =>
    1 + 0.04 * Math.sin((Math.PI * y) / 1.85) * Math.cos(12 * angle + 4 * y);
  const stem = pipe(rounded(profile(0, 1.8, 0, 0, 0.5, 0.3, 0.2, 0.12, 0)), () => 0.025);
  return [
    [glass, [lathe(outline, 120, flutes)]],
    [brass, [band(0.05, 0.25, 1.68, 1.92), ball(0.24, [0, 2.12, 0]), stem]],
  ];
}

function bearing(): [Finish, Surface[]][] {
  const balls = angles(12).map((angle) => ball(0.155, [0.72 * Math.cos(angle), 0.26, 0.72 * Math.sin(angle)]));
  return [
    [steel, [band(0.87, 1.04, 0, 0.4), band(0.4, 0.57, 0, 0.4)]],
    [chrome, balls],
    [brass, [band(0.62, 0.82, 0.16, 0.3)]],
  ];
}

const HALF_TURN = [0, 1, 0, 0];
const ON_ITS_RIM = [Math.SQRT1_2, 0, 0, Math.SQRT1_2];

await writeFile(new URL("../kettle.glb", import.meta.url), glb(kettle(), HALF_TURN));
await writeFile(new URL("../flask.glb", import.meta.url), glb(flask()));
await writeFile(new URL("../bearing.glb", import.meta.url), glb(bearing(), ON_ITS_RIM));
