import { type Case, median, type Row } from "../measure.js";
import { mebibytes, milliseconds } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { knot } from "../scenes/knot.js";
import { encoded, pattern, withUvs } from "../scenes/texture.js";
import { type Reply, withServer } from "../server.js";

const SIDE = 2048;
const REQUESTS = 3;
const SLOTS = ["BaseColor", "MetallicRoughness", "Normal", "Occlusion", "Emissive"] as const;
const STAGES = ["parse", "prepare", "render", "encode"];

async function texturedKnot(format: "png" | "jpeg"): Promise<Uint8Array> {
  const images = await Promise.all(SLOTS.map((_, k) => encoded(pattern(SIDE, k + 1), format)));
  return toGlb(withUvs(knot(15_000)), (material, document) => {
    material.setEmissiveFactor([0.1, 0.1, 0.1]);
    for (const [k, slot] of SLOTS.entries()) {
      material[`set${slot}Texture`](document.createTexture().setImage(images[k]).setMimeType(`image/${format}`));
    }
  });
}

async function measure(format: "png" | "jpeg", size: number): Promise<Row> {
  const glb = await texturedKnot(format);
  const replies: Reply[] = [];
  await withServer(1, async (server) => {
    while (replies.length < REQUESTS) replies.push(await server.render(glb, `width=${size}`));
  });
  const typical = (pick: (reply: Reply) => number): string => milliseconds(median(replies.map(pick)));
  const stages = Object.fromEntries(STAGES.map((stage) => [stage, typical((reply) => reply.stages[stage])]));
  return { cells: { File: mebibytes(glb.length), ...stages, Request: typical(({ ms }) => ms) }, misses: [] };
}

/** Where the time of a request with large textures goes. */
export const textures: Case[] = (["jpeg", "png"] as const).flatMap((format) =>
  [512, 256].map((size) => ({
    name: `five ${SIDE}² ${format.toUpperCase()}s, ${size}²`,
    peer: "none",
    run: () => measure(format, size),
  })),
);
