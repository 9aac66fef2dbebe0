import { zipSync } from "fflate";
import type { Vec3 } from "../../server/scene/model.js";
import { type Case, compare, failed } from "../measure.js";
import { onOneCore } from "../one-core.js";
import { llvmpipe } from "../peers/llvmpipe.js";
import { count, decibels, milliseconds, range, times } from "../report.js";
import { toGlb, toRaw } from "../scenes/files.js";
import { knot, type Mesh } from "../scenes/knot.js";
import { PLAIN_SCENE } from "../scenes/plain.js";
import { room } from "../scenes/room.js";
import { sample } from "../scenes/sample.js";
import { encoded, pattern, type Texture, withUvs } from "../scenes/texture.js";
import { shadeline } from "../shadeline.js";

const MIN_PSNR = 42;
const TEXTURE_SIDE = 1024;

/** One model, as llvmpipe and Shadeline each take it. */
interface Inputs {
  raw: Uint8Array;
  body: Uint8Array;
  options: Record<string, unknown>;
}

async function plain(mesh: Mesh): Promise<Inputs> {
  return { raw: toRaw(mesh), body: await toGlb(mesh), options: PLAIN_SCENE };
}

async function textured({ mesh, texture }: { mesh: Mesh; texture: Texture }): Promise<Inputs> {
  return {
    raw: toRaw(mesh, texture),
    body: zipSync({ "model.glb": await toGlb(mesh), "skin.png": await encoded(texture, "png") }, { level: 0 }),
    options: { ...PLAIN_SCENE, material: { ...PLAIN_SCENE.material, texture: "skin.png" } },
  };
}

const knotOf = (triangles: number) => ({
  model: `${count(triangles)} triangles`,
  inputs: () => plain(knot(triangles)),
});

const sampleOf = (model: string, name: string, angles: Vec3) => ({
  model,
  inputs: async () => textured(await sample(name, angles)),
});

const SCENES = [
  { ...knotOf(6_400), size: 512, ratio: 2.5, frames: 20 },
  { ...knotOf(70_000), size: 512, ratio: 5, frames: 10 },
  { ...knotOf(1_000_000), size: 512, ratio: 18, frames: 3 },
  { ...knotOf(6_400), size: 1024, ratio: 1.5, frames: 8 },
  { ...knotOf(70_000), size: 1024, ratio: 2.5, frames: 6 },
  { model: "room of 10 triangles", inputs: () => plain(room()), size: 512, ratio: 2, frames: 15 },
  {
    model: "15,000 textured triangles",
    inputs: () => textured({ mesh: withUvs(knot(15_000)), texture: pattern(TEXTURE_SIDE) }),
    size: 512,
    ratio: 2,
    frames: 8,
  },
  { ...sampleOf("textured fox", "gltf-fox", [0, 70, 0]), size: 512, ratio: 2, frames: 15 },
  { ...sampleOf("textured bottle", "obj-fuze", [-90, 0, 0]), size: 512, ratio: 2, frames: 15 },
];

/** The `render` stage against a frame of llvmpipe. */
export const raster: Case[] = SCENES.map(({ model, inputs, size, ratio, frames }) => ({
  name: `${model}, ${size}²`,
  peer: "llvmpipe",
  async run(folder) {
    const { raw, body, options } = await inputs();
    const peer = await llvmpipe(folder, raw, size, PLAIN_SCENE.samples);
    const { oursMs, peerMs, spread, psnr } = await onOneCore(() =>
      compare(shadeline(body, { ...options, width: size }), peer, frames),
    );
    const speed = peerMs / oursMs;
    const cells = {
      Shadeline: milliseconds(oursMs),
      llvmpipe: milliseconds(peerMs),
      Speed: times(speed),
      Spread: range(spread),
      PSNR: decibels(psnr),
      Target: `${ratio}×, ${MIN_PSNR} dB`,
    };
    return { cells, speed, misses: failed({ "pictures differ": psnr >= MIN_PSNR, "too slow": speed >= ratio }) };
  },
}));
