import type { Part } from "../scene/model.js";
import type { Scene } from "../scene/schema.js";
import {
  type BandRenderer,
  type Bands,
  drawBands,
  drawTileBands,
  type Frame,
  hasTileBands,
  type OnProgress,
} from "./bands.js";
import type { Core } from "./core.js";
import type { Environment } from "./environment/index.js";
import { drawPaths } from "./paths.js";
import { fillGaps, type Layout, layOut, paste } from "./sheet.js";
import { createView, type Viewpoint } from "./stage/camera.js";
import { keyLight, orientEnvironment, stageEnvironment } from "./stage/environment.js";
import { stageLights } from "./stage/lights.js";
import { stageMethod } from "./stage/method.js";
import { stageFloor, stageOcclusion } from "./stage/occlusion.js";
import type { Steps } from "./stage/steps.js";
import { stageStudio } from "./stage/studio.js";
import { stageSurroundings } from "./stage/surroundings.js";
import { computeViewpoints } from "./stage/viewpoints.js";
import { buildWorld, finishWorld, type World } from "./stage/world.js";
import type { Textures } from "./textures.js";

export interface Drawing {
  /**
   * RGBA, with straight alpha, as `layOut` places the frames. A single frame is a view of the core's memory, since a
   * copy costs as much as a small render.
   */
  pixels: Uint8Array;
  prepareMs: number;
  renderMs: number;
  warnings: string[];
}

interface DrawContext {
  core: Core;
  scene: Scene;
  world: World;
  environment: Environment | undefined;
  layout: Layout;
  bands: BandRenderer | undefined;
  onProgress: OnProgress;
}

const NOTHING_SEEN =
  "Nothing is visible from this camera: the model is out of view, seen edge-on, or shows only culled back faces.";
const INVISIBLE = "Nothing in the model can be seen: every part is fully transparent or has a scale of zero.";

export function draw(
  core: Core,
  scene: Scene,
  parts: Part[],
  textures: Textures,
  environment: Environment | undefined,
  bands?: BandRenderer,
  onProgress: OnProgress = () => {},
  steps?: Steps,
): Drawing {
  const start = performance.now();
  const world = buildWorld(core, scene, parts, textures, steps);
  const { space, isInvisible, warnings } = world;
  const layout = layOut(scene);
  const viewpoints = computeViewpoints(world.support, scene, layout.width / layout.height, space);
  finishWorld(core, scene, world, viewpoints, layout.height);
  stageEnvironment(core, environment);
  stageSurroundings(core, environment);
  const prepared = performance.now();
  const context = {
    core,
    scene: isInvisible ? { ...scene, groundShadow: false } : scene,
    world,
    environment,
    layout,
    bands,
    onProgress,
  };
  const { pixels, hasCoverage } =
    viewpoints.length === 1 ? drawFrame(context, viewpoints[0]) : drawFrames(context, viewpoints);
  return {
    pixels,
    prepareMs: prepared - start,
    renderMs: performance.now() - prepared,
    warnings: hasCoverage ? warnings : [...warnings, isInvisible ? INVISIBLE : NOTHING_SEEN],
  };
}

function drawFrames(context: DrawContext, viewpoints: Viewpoint[]): Frame {
  const { core, layout, bands, onProgress } = context;
  const pixels = new Uint8Array(bands?.isHelper ? 0 : 4 * layout.imageWidth * layout.imageHeight);
  const frameBytes = 4 * layout.width * layout.height;
  const count = viewpoints.length;
  const arenaMark = core.markArena();
  let done = 0;
  let frame: Frame;
  const eachFrame = {
    ...context,
    bands: bands?.withinFrame,
    onProgress: (part: number) => onProgress(Math.min(1, done + part / count)),
  };
  const frames: Bands = {
    count,
    draw(index) {
      core.releaseArena(arenaMark);
      frame = drawFrame(eachFrame, viewpoints[index]);
      if (index === 0) fillGaps(pixels, layout, core.backgroundPixel());
      if (!bands?.isHelper) paste(pixels, frame.pixels, layout, index);
      return frame.hasCoverage;
    },
    deliver: (index, shared) => shared.set(frame.pixels, index * frameBytes),
    collect: (index, shared) => paste(pixels, shared.subarray(index * frameBytes), layout, index),
  };
  const hasCoverage = drawBands(frames, bands, (fraction) => {
    done = fraction;
    onProgress(done);
  });
  return { pixels, hasCoverage };
}

function drawFrame(context: DrawContext, viewpoint: Viewpoint): Frame {
  const { core, scene, world, environment, layout, bands, onProgress } = context;
  const { space } = world;
  const { width, height } = layout;
  const { ambientOcclusion, groundShadow, samples, denoise } = scene;
  orientEnvironment(core, environment, viewpoint.axes);
  stageLights(core, scene.lights, space, viewpoint.axes, environment);
  stageMethod(core, scene, space);
  if (scene.engine === "pathtrace") {
    core.clearStudio();
    stageFloor(core, groundShadow, viewpoint, world);
    return drawPaths(core, viewpoint, { width, height, samples, denoise, bands, onProgress });
  }
  const view = createView(core, core.makeGrid(width, height, samples), viewpoint);
  const key = scene.lights ? undefined : keyLight(environment, viewpoint.axes);
  stageStudio(core, key, environment?.intensity ?? 0, space.bounds);
  // Where rays find the key light's shadow, the occlusion map must not add it again.
  const mappedKey = scene.shadows ? undefined : key;
  stageOcclusion(core, { ambientOcclusion, groundShadow, width, height, key: mappedKey }, viewpoint, world);
  if (hasTileBands(scene)) return drawTileBands(core, view, { width, height, bands, onProgress });
  const address = core.drawPicture(view);
  const pixels = new Uint8Array(core.memory.buffer, address, 4 * width * height);
  return { pixels, hasCoverage: core.drewAnything() };
}
