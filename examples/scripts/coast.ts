// Paints examples/coast.exr: an afternoon by the sea. Run it with `npx tsx examples/scripts/coast.ts`.
// It needs OpenImageIO's oiiotool, which compresses the picture.

import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { paintPanorama } from "../../server/render/environment/panorama.js";
import { orbitAxes } from "../../server/scene/axes.js";
import type { Vec3 } from "../../server/scene/model.js";
import { add, dot, times } from "../../server/scene/vector.js";

const HEIGHT = 1024;
const SUN = orbitAxes(-62, 30).back;
const HAZE: Vec3 = [0.8, 0.78, 0.76];

const mix = (a: Vec3, b: Vec3, t: number): Vec3 => add(times(a, 1 - t), times(b, t));

function smoothstep(from: number, to: number, x: number): number {
  const t = Math.min(1, Math.max(0, (x - from) / (to - from)));
  return t * t * (3 - 2 * t);
}

function hash(x: number, y: number): number {
  const bits = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1);
  return (Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
}

/** Octaves of value noise, from 0 to 1. */
function noise(x: number, y: number, octaves: number): number {
  if (octaves === 0) return 0.5;
  const [column, row] = [Math.floor(x), Math.floor(y)];
  const [u, v] = [smoothstep(0, 1, x - column), smoothstep(0, 1, y - row)];
  const along = (line: number): number => hash(column, line) * (1 - u) + hash(column + 1, line) * u;
  return (along(row) * (1 - v) + along(row + 1) * v + noise(1.6 * x + 1.2 * y, 1.6 * y - 1.2 * x + 7, octaves - 1)) / 2;
}

function sky([x, y, z]: Vec3): Vec3 {
  const clear = mix(mix(HAZE, [0.27, 0.5, 0.86], 1 - Math.exp(-14 * y)), [0.13, 0.27, 0.62], smoothstep(0.05, 0.7, y));
  const cloud = noise((1.5 * x) / (y + 0.12) + 3, (1.5 * z) / (y + 0.12), 5);
  return mix(clear, [1.1, 1.02, 0.95], 0.9 * smoothstep(0.53, 0.74, cloud) * smoothstep(0.01, 0.08, y));
}

/** Three ranges of hills, the farthest first. */
function withHills(color: Vec3, [x, y, z]: Vec3): Vec3 {
  return [0.6, 0.4, 0.2].reduce((behind, haze, range) => {
    const crest = (0.2 - 0.04 * range) * (noise(4 * x + 11 * range, 4 * z + 5, 5) - 0.3 - 0.07 * range);
    return mix(behind, mix([0.04, 0.1, 0.17], [0.46, 0.62, 0.86], haze), smoothstep(0.003, -0.003, y - crest));
  }, color);
}

function ground([x, y, z]: Vec3): Vec3 {
  const [east, south] = [x / (0.004 - y), z / (0.004 - y)];
  const ripples = 1 + 0.5 * (noise(1.2 * east, 3 * south, 3) - 0.5) * smoothstep(0, -0.06, y);
  const sea = times(mix([0.16, 0.33, 0.5], [0.03, 0.26, 0.33], smoothstep(0, -0.1, y)), ripples);
  const shore = Math.hypot(east, south) - 3 * noise(0.4 * east, 0.4 * south, 3);
  const shallows = mix(sea, [0.26, 0.55, 0.5], smoothstep(7, 3.4, shore));
  const sand = times([0.62, 0.5, 0.36], 0.85 + 0.3 * noise(3 * east, 3 * south, 3));
  return mix(mix(shallows, [0.85, 0.86, 0.82], smoothstep(3.7, 3.35, shore)), sand, smoothstep(3.4, 3.1, shore));
}

function radiance(direction: Vec3): Vec3 {
  if (direction[1] < 0) return ground(direction);
  const toSun = dot(direction, SUN);
  const sunlight = 1.5 * Math.exp(30 * (toSun - 1)) + 60 * smoothstep(0.9975, 0.9988, toSun);
  const color = add(sky(direction), times([1, 0.83, 0.62], sunlight));
  return direction[1] < 0.14 ? withHills(color, direction) : color;
}

const target = fileURLToPath(new URL("../coast.exr", import.meta.url));
const rgb = paintPanorama(HEIGHT, radiance).filter((_, at) => at % 4 < 3);
// A portable float map starts at its bottom row.
writeFileSync(
  `${target}.pfm`,
  Buffer.concat([Buffer.from(`PF\n${2 * HEIGHT} ${HEIGHT}\n-1\n`), Buffer.from(rgb.buffer)]),
);
const options = ["--flip", "--nosoftwareattrib", "-d", "half", "--compression", "dwab:150"];
execFileSync("oiiotool", [`${target}.pfm`, ...options, "-o", target]);
rmSync(`${target}.pfm`);
