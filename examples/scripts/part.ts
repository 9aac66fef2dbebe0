// Writes examples/part.stl: a spur gear in millimetres, z up. Run it with `npx tsx examples/scripts/part.ts`.

import { writeFile } from "node:fs/promises";
import { binaryStl, cap, circle, type Loop, type Point, polar, wall } from "./solid.js";

const TEETH = 28;
const MODULE = 3;
const PRESSURE_ANGLE = (20 * Math.PI) / 180;
const PITCH_RADIUS = (TEETH * MODULE) / 2;
const BASE_RADIUS = PITCH_RADIUS * Math.cos(PRESSURE_ANGLE);
const ROOT_RADIUS = PITCH_RADIUS - 1.25 * MODULE;
const TIP_RADIUS = PITCH_RADIUS + MODULE;
const [WEB_TOP, RIM_TOP, HUB_TOP] = [8, 12, 24];

/** Half the angle that an involute tooth spans at this radius. */
function halfTooth(radius: number): number {
  const involute = (angle: number): number => Math.tan(angle) - angle;
  return Math.PI / (2 * TEETH) + involute(PRESSURE_ANGLE) - involute(Math.acos(Math.min(BASE_RADIUS / radius, 1)));
}

function teeth(z: number, chamfer: number): Loop {
  const flank = [0, 0.3, 0.55, 0.8, 1].map((share) => ROOT_RADIUS + share * (TIP_RADIUS - ROOT_RADIUS));
  const side = (centre: number, sign: number): Point[] =>
    flank.map((radius) => polar(radius - chamfer, centre + sign * (halfTooth(radius) - chamfer / 2 / radius), z));
  const centres = Array.from({ length: TEETH }, (_, i) => (2 * Math.PI * i) / TEETH);
  return centres.flatMap((centre) => [...side(centre, -1), ...side(centre, 1).reverse()]);
}

/** The [radius, z] steps from the web up to an upright wall; `reach` is signed, away from that wall. */
function fillet(wallRadius: number, reach: number): number[][] {
  const angles = [0, 1, 2, 3, 4].map((step) => (step * Math.PI) / 8);
  // A level strip comes first, so that smoothed normals do not tilt the long triangles of the web.
  const level = [wallRadius + 1.15 * reach, WEB_TOP];
  const arc = angles.map((a) => [
    wallRadius + reach * (1 - Math.sin(a)),
    WEB_TOP + Math.abs(reach) * (1 - Math.cos(a)),
  ]);
  return [level, ...arc];
}

const turned = (profile: number[][], segments: number): Loop[] =>
  profile.map(([radius, z]) => circle(radius, z, segments));

/** A bore with a keyway towards +y. */
function keyedBore(z: number, chamfer: number): Loop {
  const [radius, halfKey, keyDepth] = [6 + chamfer, 2 + chamfer, 8 + chamfer];
  const gap = Math.asin(halfKey / radius);
  const arc = Array.from({ length: 37 }, (_, i) => polar(radius, Math.PI / 2 + gap + (i * (Math.PI - gap)) / 18, z));
  return [...arc, [halfKey, keyDepth, z], [-halfKey, keyDepth, z]];
}

function lighteningHole(index: number): Loop[] {
  const [x, y] = polar(23.2, (index * Math.PI) / 3, 0);
  const loops = [circle(6.8, WEB_TOP, 32), circle(6, WEB_TOP - 0.8, 32), circle(6, 0, 32)];
  return loops.map((loop) => loop.map(([dx, dy, z]): Point => [x + dx, y + dy, z]));
}

const groove = [
  [12, 18],
  [10.8, 18],
  [10.8, 20],
  [12, 20],
];
const outside = [teeth(0, 0), teeth(RIM_TOP - 0.6, 0), teeth(RIM_TOP, 0.6)];
const rim = turned([...fillet(33.5, -2), [33.5, RIM_TOP - 0.8], [34.3, RIM_TOP]].reverse(), 80);
const hub = turned([...fillet(12, 3), ...groove, [12, HUB_TOP - 1], [11, HUB_TOP]], 56);
const bore = [keyedBore(HUB_TOP, 0.7), keyedBore(HUB_TOP - 0.7, 0), keyedBore(0, 0)];
const holes = [0, 1, 2, 3, 4, 5].map(lighteningHole);

const last = (loops: Loop[]): Loop => loops[loops.length - 1];
const triangles = [
  ...[outside, rim, hub, bore, ...holes].flatMap(wall),
  ...cap("up", last(outside), [rim[0]]),
  ...cap("up", last(rim), [hub[0], ...holes.map((hole) => hole[0])]),
  ...cap("up", last(hub), [bore[0]]),
  ...cap("down", outside[0], [bore, ...holes].map(last)),
];
await writeFile(new URL("../part.stl", import.meta.url), binaryStl("Shadeline example: spur gear", triangles));
