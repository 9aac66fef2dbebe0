import { readFile } from "node:fs/promises";
import { render } from "../../server/render/index.js";
import { type Case, compareTimes, failed, psnr, type Row, type TimedRender } from "../measure.js";
import { onOneCore } from "../one-core.js";
import { cycles } from "../peers/cycles.js";
import { decibels, milliseconds, range, times } from "../report.js";
import { PHOTO_SCENES, photoFile, photoRequest } from "../scenes/photo.js";
import { premultiplied } from "../shadeline.js";

const MIN_PSNR = 33;
const MIN_EFFICIENCY = 2;
const COMPARED_SAMPLES = 32;
const ROUNDS = 3;

function pathtrace(scene: string, query: Record<string, string> = {}): TimedRender {
  return async () => {
    const request = await photoRequest(scene, { engine: "pathtrace", ...query });
    const start = performance.now();
    const { bytes } = await render(request);
    return { ms: performance.now() - start, bytes };
  };
}

async function score(scene: string, png: Uint8Array): Promise<number> {
  return psnr(await premultiplied(png), await premultiplied(await readFile(photoFile(scene, "cycles.png"))));
}

async function measureQuality(scene: string): Promise<Row> {
  const noisy = await pathtrace(scene, { denoise: "false" })();
  const denoised = await pathtrace(scene)();
  const quality = await score(scene, denoised.bytes);
  const cells = {
    Time: milliseconds(denoised.ms),
    "Not denoised": decibels(await score(scene, noisy.bytes)),
    PSNR: decibels(quality),
    Target: `${MIN_PSNR} dB`,
  };
  return { cells, misses: failed({ "too far from the reference": quality >= MIN_PSNR }) };
}

async function measureEfficiency(scene: string, folder: string): Promise<Row> {
  const peer = await cycles(folder, photoFile(scene), COMPARED_SAMPLES);
  const ours = pathtrace(scene, { samples: `${COMPARED_SAMPLES}`, denoise: "false" });
  // Only Shadeline is warmed up: each run of Blender is a new process.
  await ours();
  const scores: number[] = [];
  const timers = [ours, peer].map((draw, k) => async () => {
    const { ms, bytes } = await draw();
    scores[k] = await score(scene, bytes);
    return ms;
  });
  const { oursMs, peerMs, spread } = await onOneCore(() => compareTimes(timers, 0, ROUNDS));
  const squaredErrorRatio = 10 ** ((scores[0] - scores[1]) / 10);
  const ratio = (squaredErrorRatio * peerMs) / oursMs;
  const cells = {
    Shadeline: `${milliseconds(oursMs)}, ${decibels(scores[0])}`,
    Cycles: `${milliseconds(peerMs)}, ${decibels(scores[1])}`,
    Efficiency: times(ratio),
    Spread: range(spread.map((speed) => speed * squaredErrorRatio)),
    Target: `${MIN_EFFICIENCY}×`,
  };
  return { cells, misses: failed({ "too slow or too noisy": ratio >= MIN_EFFICIENCY }) };
}

/** A default path-traced picture against Cycles's converged one. It needs no Blender. */
export const photo: Case[] = PHOTO_SCENES.map((name) => ({
  name,
  peer: "a converged picture",
  run: () => measureQuality(name),
}));

/** Time × squared error: Cycles's over ours. */
export const efficiency: Case[] = PHOTO_SCENES.map((name) => ({
  name,
  peer: "Cycles",
  run: (folder) => measureEfficiency(name, folder),
}));
