import sharp from "sharp";
import { render } from "../server/render/index.js";
import type { Contender } from "./measure.js";

/** The same count as in peers/llvmpipe.c. */
const WARM_UP_FRAMES = 2;

export async function premultiplied(png: Uint8Array): Promise<Uint8Array> {
  const straight = await sharp(png).ensureAlpha().raw().toBuffer();
  return straight.map((value, i) => (i % 4 === 3 ? value : Math.round((value * straight[i | 3]) / 255)));
}

/** A whole request for a model file, on this thread. */
export function request(model: Uint8Array, options: Record<string, unknown>): ReturnType<typeof render> {
  const query = Object.fromEntries(
    Object.entries(options).map(([key, value]) => [key, typeof value === "string" ? value : JSON.stringify(value)]),
  );
  return render({ body: model, query });
}

/** Requests, of which the `render` stage is timed. */
export function shadeline(model: Uint8Array, options: Record<string, unknown>): Contender {
  return async (frames) => {
    const results = [];
    for (let i = 0; i < WARM_UP_FRAMES + frames; i++) results.push(await request(model, options));
    const timed = results.slice(WARM_UP_FRAMES);
    return { times: timed.map(({ timing }) => timing.render), pixels: await premultiplied(timed[frames - 1].bytes) };
  };
}
