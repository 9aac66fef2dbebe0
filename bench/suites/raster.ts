import { type Case, compare } from "../measure.js";
import { llvmpipe } from "../peers/llvmpipe.js";
import { decibels, milliseconds, times } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { knot } from "../scenes/knot.js";
import { PLAIN_SCENE } from "../scenes/plain.js";
import { shadeline } from "../shadeline.js";

const LEAST_PSNR = 42;

const KNOTS = [
  { triangles: 6_400, size: 512, ratio: 1, frames: 20 },
  { triangles: 70_000, size: 512, ratio: 2, frames: 10 },
  { triangles: 1_000_000, size: 512, ratio: 8, frames: 3 },
];

/** The `render` stage against a frame of llvmpipe. */
export const raster: Case[] = KNOTS.map(({ triangles, size, ratio, frames }) => ({
  name: `${triangles.toLocaleString("en-US")} triangles, ${size}²`,
  peer: "llvmpipe",
  async run(folder) {
    const mesh = knot(triangles);
    const peer = await llvmpipe(folder, mesh, size, PLAIN_SCENE.samples);
    const ours = shadeline(await toGlb(mesh), { ...PLAIN_SCENE, width: size });
    const { oursMs, peerMs, psnr } = await compare(ours, peer, frames);
    const cells = {
      Shadeline: milliseconds(oursMs),
      llvmpipe: milliseconds(peerMs),
      Speed: times(peerMs / oursMs),
      PSNR: decibels(psnr),
      Target: `${ratio}×, ${LEAST_PSNR} dB`,
    };
    if (psnr < LEAST_PSNR) return { cells, misses: ["pictures differ"] };
    return { cells, misses: peerMs / oursMs < ratio ? ["too slow"] : [] };
  },
}));
