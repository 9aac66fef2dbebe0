import { assemble } from "../../server/assemble/index.js";
import { withCore } from "../../server/render/core.js";
import { loadEnvironment } from "../../server/render/environment/index.js";
import { createView } from "../../server/render/stage/camera.js";
import { orientEnvironment, stageEnvironment } from "../../server/render/stage/environment.js";
import { stageLights } from "../../server/render/stage/lights.js";
import { stageMethod } from "../../server/render/stage/method.js";
import { computeViewpoints } from "../../server/render/stage/viewpoints.js";
import { buildWorld, finishWorld } from "../../server/render/stage/world.js";
import { loadTextures } from "../../server/render/textures.js";
import { readRequest } from "../../server/request/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import type { Part } from "../../server/scene/model.js";

/** Where each value starts among a pixel's floats. */
const FIELDS = { red: 0, green: 1, blue: 2, alpha: 3, albedo: 4, variance: 7, normal: 8, depth: 11, shadow: 12 };
const FLOATS = 16;

interface Tracing {
  /** Gives the parts what only a model file could. */
  edit?: (parts: Part[]) => void;
  /** A panorama, which becomes the environment. */
  sky?: Uint8Array;
  /** The height of a floor that catches shadow. */
  floor?: number;
  /** How the work is cut into calls. */
  pixelsPerCall?: number;
  samplesPerCall?: number;
}

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Traces a scene, and gives the core's floats, before any denoising or rounding. */
export async function tracePaths(json: object, { edit, sky, floor, pixelsPerCall, samplesPerCall }: Tracing = {}) {
  const text = Buffer.from(JSON.stringify({ engine: "pathtrace", environment: sky && { file: "sky.hdr" }, ...json }));
  const request = sky ? { scene: text, files: [{ name: "sky.hdr", bytes: sky }] } : { body: text };
  const { scene, files } = await readRequest(request, DEFAULT_LIMITS);
  const { parts } = await assemble(scene, files, DEFAULT_LIMITS);
  edit?.(parts);
  const textures = await loadTextures(scene, parts);
  const environment = await loadEnvironment(scene, files);
  const { width, height, samples } = scene;
  const count = width * height;
  const floats = await withCore(async (core) => {
    const world = buildWorld(core, scene, parts, textures);
    const [viewpoint] = computeViewpoints(world.support, scene, width / height, world.space);
    finishWorld(core, scene, world, [viewpoint], height);
    stageEnvironment(core, environment);
    orientEnvironment(core, environment, viewpoint.axes);
    stageLights(core, scene.lights, world.space, viewpoint.axes, environment);
    stageMethod(core, scene, world.space);
    core.setPathFloor(floor !== undefined, world.space.point([0, floor ?? 0, 0])[1]);
    core.beginPaths(createView(core, core.makeGrid(width, height, 1), viewpoint), samples);
    const pixels = core.makePathPixels(count);
    const [run, turn] = [pixelsPerCall ?? count, samplesPerCall ?? samples];
    for (let sample = 0; sample < samples; sample += turn) {
      for (let first = 0; first < count; first += run)
        core.tracePaths(pixels + first * core.pathPixelBytes(), first, Math.min(run, count - first), sample, turn);
    }
    core.finishPaths(pixels, count, samples);
    return new Float32Array(core.memory.buffer, pixels, FLOATS * count).slice();
  });
  const all = (field: keyof typeof FIELDS, lane = 0) =>
    Array.from({ length: count }, (_, pixel) => floats[FLOATS * pixel + FIELDS[field] + lane]);
  return { floats, all, mean: (field: keyof typeof FIELDS, lane = 0) => mean(all(field, lane)) };
}
