import { readFile } from "node:fs/promises";
import { render } from "../../server/render/index.js";
import type { RenderRequest } from "../../server/request/index.js";
import { type Case, compareTimes, failed, psnr, type Row } from "../measure.js";
import { decibels, milliseconds, range, times } from "../report.js";
import { photoFile, photoRequest } from "../scenes/photo.js";
import { premultiplied } from "../shadeline.js";

const MIN_PSNR = 30;
const [FEW_BOUNCES, MANY_BOUNCES] = [4, 32];
/** No faster than the bounces themselves. */
const MAX_GROWTH = MANY_BOUNCES / FEW_BOUNCES;
const ROUNDS = 3;
const SHELLS = 8;

const GLASSES = {
  phong: { transmission: 0.8, reflectivity: 0.2 },
  pbr: { type: "pbr", color: [1, 1, 1], roughness: 0, transmission: 1 },
};

const timer = (request: RenderRequest) => async (): Promise<number> => {
  const start = performance.now();
  await render(request);
  return performance.now() - start;
};

async function measureLight(scene: string): Promise<Row> {
  const full = await photoRequest(scene, { engine: "raytrace" });
  const cast = await photoRequest(scene, { engine: "raytrace", shadows: "false", bounces: "0" });
  const reference = await premultiplied(await readFile(photoFile(scene, "cycles.png")));
  const score = async (request: RenderRequest) => psnr(await premultiplied((await render(request)).bytes), reference);
  const [quality, castQuality] = [await score(full), await score(cast)];
  const { oursMs, peerMs } = await compareTimes([timer(full), timer(cast)], 0, ROUNDS);
  const cells = {
    "Camera rays alone": `${milliseconds(peerMs)}, ${decibels(castQuality)}`,
    Time: milliseconds(oursMs),
    PSNR: decibels(quality),
    Target: `${MIN_PSNR} dB`,
  };
  return { cells, misses: failed({ "too far from the reference": quality >= MIN_PSNR }) };
}

function nestedGlass(material: object, bounces: number): RenderRequest {
  const shells = Array.from({ length: SHELLS }, (_, i) => ({
    geometry: { type: "sphere", radius: 1 - i / SHELLS },
    material,
  }));
  const table = { geometry: { type: "box" }, transform: { position: [0, -1.1, 0], scale: [6, 0.1, 6] } };
  const camera = { position: [0, 1, 4], target: [0, 0, 0], fov: 32 };
  const scene = { engine: "raytrace", width: 96, bounces, camera, objects: [...shells, table] };
  return { scene: Buffer.from(JSON.stringify(scene)), files: [], query: {} };
}

async function measureGrowth(material: object): Promise<Row> {
  const timers = [FEW_BOUNCES, MANY_BOUNCES].map((bounces) => timer(nestedGlass(material, bounces)));
  const { oursMs: fewMs, peerMs: manyMs, spread } = await compareTimes(timers, 1, ROUNDS);
  const cells = {
    [`${FEW_BOUNCES} bounces`]: milliseconds(fewMs),
    [`${MANY_BOUNCES} bounces`]: milliseconds(manyMs),
    Growth: times(manyMs / fewMs),
    Spread: range(spread),
    Target: `${MAX_GROWTH}×`,
  };
  return { cells, misses: failed({ "grows too fast": manyMs / fewMs <= MAX_GROWTH }) };
}

/** The ray tracer's reflections and environment shadows, against Cycles's converged picture. */
export const reflections: Case[] = ["metals", "sunlit"].map((name) => ({
  name,
  peer: "a converged picture",
  run: () => measureLight(name),
}));

/** How the ray tracer's time grows with `bounces`, in glass spheres one inside another. */
export const bounces: Case[] = Object.entries(GLASSES).map(([name, material]) => ({
  name: `nested ${name} glass`,
  peer: "itself",
  run: () => measureGrowth(material),
}));
