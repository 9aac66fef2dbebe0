import { expect, test } from "vitest";
import { BandRenderer, createSharedFramebuffer, dismissHelpers, usefulThreadCount } from "../../server/render/bands.js";
import { render, renderChecked } from "../../server/render/index.js";
import { readRequest } from "../../server/request/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";

const TORUS = { engine: "raytrace", objects: [{ geometry: { type: "torus" } }] };
const toRequest = (options) => ({ body: Buffer.from(JSON.stringify({ ...TORUS, ...options })) });

test.each([1, 4, 16, 64])(
  "a dismissed helper leaves the whole picture to the other, at %i samples",
  async (samples) => {
    const request = toRequest({ width: 45, height: 71, samples });
    const checked = await readRequest(request, DEFAULT_LIMITS);
    const framebuffer = await createSharedFramebuffer(checked.scene);
    dismissHelpers(framebuffer);
    expect(await renderChecked(checked, DEFAULT_LIMITS, 0, new BandRenderer(framebuffer, true))).toBeUndefined();
    expect(framebuffer.pixels.some(Boolean)).toBe(false);
    const picture = await renderChecked(checked, DEFAULT_LIMITS, 0, new BandRenderer(framebuffer, false));
    expect(picture?.bytes).toEqual((await render(request)).bytes);
  },
);

test.each([
  [{ width: 1024 }, 2],
  [{ width: 2048 }, 8],
  [{ width: 512 }, 1],
  [{ width: 2048, engine: "tiled" }, 1],
  [{ width: 2048, overlay: ["edges"] }, 1],
  [{ width: 2048, shading: "wireframe" }, 1],
  [{ width: 2048, views: ["front", "top"] }, 1],
  [{ width: 1024, turntable: { frames: 2 } }, 1],
])("%j is worth %i threads, and one if its upload is large", async (options, threads) => {
  const request = toRequest(options);
  const { scene } = await readRequest(request, DEFAULT_LIMITS);
  expect(usefulThreadCount(scene, request)).toBe(threads);
  expect(usefulThreadCount(scene, { body: new Uint8Array(40_000_000) })).toBe(1);
});
