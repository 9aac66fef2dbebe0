import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { usefulThreadCount } from "../../server/render/bands.js";
import { render, renderChecked } from "../../server/render/index.js";
import {
  createSharedFramebuffer,
  dismissHelpers,
  HelperRenderer,
  PrimaryRenderer,
} from "../../server/render/shared-bands.js";
import { readRequest } from "../../server/request/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { cloudFile, onSphere, scatter } from "../support/clouds.js";
import { drawInTurns } from "./in-turns.js";

const TORUS = { geometry: { type: "torus" } };
const GLASS = [
  TORUS,
  {
    geometry: { type: "sphere", radius: 0.7 },
    material: { type: "pbr", metallic: 0, transmission: 0.9, roughness: 0.2 },
  },
  { geometry: { type: "box" }, material: { opacity: 0.5 }, transform: { position: [1, 0, 0] } },
];
const LINES = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\nv 0 2 1\nf 1 2 3\nl 1 4 5 2\np 4 5\n";
const toRequest = (options) => ({ body: Buffer.from(JSON.stringify({ objects: [TORUS], ...options })) });
const still = (options) => toRequest({ width: 150, height: 171, ...options });
const sheet = (options) => toRequest({ width: 71, views: ["front", "top", "iso"], background: "teal", ...options });
const sceneOf = async (options) => (await readRequest(toRequest(options), DEFAULT_LIMITS)).scene;

describe.each([
  ["the default look, with its occlusion and ground shadow", still({})],
  ...[1, 16, 64].map((samples) => [`${samples} samples`, still({ samples })]),
  ["glass", still({ objects: GLASS })],
  ["shadows", still({ objects: GLASS, shadows: true })],
  ["flat shading", still({ shading: "flat", lights: [{ type: "point", position: [2, 3, 2] }] })],
  ["Gouraud shading", still({ shading: "gouraud", lights: [{ type: "point", position: [2, 3, 2] }] })],
  ["the environment behind", still({ background: "environment" })],
  ["lines and points", { body: Buffer.from(LINES), query: { width: "150" } }],
  ["a point cloud", { body: cloudFile(scatter(4000, onSphere)), query: { width: "150" } }],
  ["a glTF file", { body: readFileSync("examples/kettle.glb"), query: { width: "200" } }],
  ["the ray tracer", still({ engine: "raytrace", objects: GLASS, width: 60 })],
  ["a sheet with overlays", sheet({ overlay: ["edges", "outline"] })],
  ["a sheet from scan lines, with glass", sheet({ engine: "scanline", objects: GLASS })],
  ["a sheet of wireframes", sheet({ shading: "wireframe" })],
  ["a GIF turntable", toRequest({ width: 40, format: "gif", turntable: { frames: 5 } })],
])("%s", (_, request) => {
  test("has the bytes of one thread, whoever draws a band and whichever are lost", async () => {
    const alone = Buffer.from((await render(request)).bytes);
    const isOdd = (band) => band % 2 === 1;
    expect(alone.equals((await drawInTurns(request, isOdd)).bytes)).toBe(true);
    expect(alone.equals((await drawInTurns(request, isOdd, () => true)).bytes)).toBe(true);
  });
});

test("a model that only a helper's bands show is not reported as unseen", async () => {
  const { warnings } = await drawInTurns(toRequest({ width: 64, height: 512, groundShadow: false }), () => true);
  expect(warnings).toEqual([]);
});

test.each([{}, { turntable: { frames: 3 } }])("a dismissed helper draws nothing of %j", async (options) => {
  const checked = await readRequest(toRequest({ width: 70, ...options }), DEFAULT_LIMITS);
  const framebuffer = createSharedFramebuffer(checked.scene, 0);
  dismissHelpers(framebuffer);
  expect(await renderChecked(checked, DEFAULT_LIMITS, 0, new HelperRenderer(framebuffer))).toBeUndefined();
  expect(framebuffer.pixels.some(Boolean)).toBe(false);
});

test("a helper that is dismissed within a frame stops at its next band, and delivers no part of it", async () => {
  const framebuffer = createSharedFramebuffer(await sceneOf({ turntable: { frames: 3 } }), 0);
  const helper = new HelperRenderer(framebuffer);
  const rows = { count: 9, draw: vi.fn((row) => row === 2 && dismissHelpers(framebuffer)) };
  const frames = { count: 3, draw: () => helper.withinFrame.draw(rows), deliver: vi.fn() };
  helper.draw(frames);
  expect(rows.draw).toHaveBeenCalledTimes(3);
  expect(frames.deliver).not.toHaveBeenCalled();
});

describe("helpers are called", () => {
  async function primaryFor(options, minDrawMs = 0) {
    const scene = await sceneOf(options);
    const call = vi.fn();
    const createFramebuffer = () => createSharedFramebuffer(scene, 0);
    return { call, primary: new PrimaryRenderer(scene, { minDrawMs, createFramebuffer, call }) };
  }

  test.each([
    [true, {}, 1, 0],
    [true, { turntable: { frames: 24 } }, 50, 0],
    [false, {}, 50, 0],
    [false, {}, 1, 250],
    [false, { width: 128 }, 0, 0],
    [false, { width: 2048, engine: "scanline" }, 1, 0],
    [false, { width: 2048, overlay: ["edges"] }, 1, 0],
    [false, { width: 2048, shading: "wireframe" }, 1, 0],
  ])("%s for %j, read in %i ms, if drawing must take %i ms", async (isCalled, options, readMs, minDrawMs) => {
    const { primary, call } = await primaryFor(options, minDrawMs);
    primary.modelIsRead(readMs);
    expect(call.mock.calls.length).toBe(Number(isCalled));
  });

  test("later, if drawing proves slow; and if none comes, each band is drawn once", async () => {
    const { primary, call } = await primaryFor({});
    vi.useFakeTimers({ toFake: ["performance"] });
    primary.modelIsRead(50);
    const drawn = [];
    const draw = (band) => vi.advanceTimersByTime(band < 2 ? 0 : 100) && drawn.push([band, call.mock.calls.length]);
    primary.draw({ count: 8, draw }, () => {});
    vi.useRealTimers();
    expect(drawn).toEqual([0, 1, 2, 3, 4, 5, 6, 7].map((band) => [band, Number(band > 2)]));
  });
});

test.each([
  [{ width: 1024 }, 2],
  [{ width: 2048 }, 8],
  [{ width: 512 }, 1],
  [{ width: 4096, engine: "tiled" }, 4],
  [{ width: 2048, overlay: ["edges"] }, 1],
  [{ width: 2048, views: ["front", "top"] }, 2],
  [{ width: 1024, turntable: { frames: 3 } }, 3],
])("%j is worth %i threads from the start, and one if its upload is large", async (options, threads) => {
  const scene = await sceneOf({ engine: "raytrace", ...options });
  expect(usefulThreadCount(scene, {})).toBe(threads);
  expect(usefulThreadCount(scene, { body: new Uint8Array(40_000_000) })).toBe(1);
});
