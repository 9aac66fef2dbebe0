import type { Part } from "../scene/model.js";
import type { Scene } from "../scene/schema.js";
import type { BandRenderer, Frame } from "./bands.js";
import type { Core } from "./core.js";
import type { Environment } from "./environment/index.js";
import { type Layout, layOut, paste } from "./sheet.js";
import { createView, type Viewpoint } from "./stage/camera.js";
import { orientEnvironment, stageEnvironment } from "./stage/environment.js";
import { stageLights } from "./stage/lights.js";
import { stageMethod } from "./stage/method.js";
import { stageOcclusion } from "./stage/occlusion.js";
import type { RenderSpace } from "./stage/render-space.js";
import { computeViewpoints } from "./stage/viewpoints.js";
import { buildWorld, finishWorld } from "./stage/world.js";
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
  space: RenderSpace;
  environment: Environment | undefined;
  layout: Layout;
  bands: BandRenderer | undefined;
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
): Drawing {
  const start = performance.now();
  const world = buildWorld(core, scene, parts, textures);
  const { space, isInvisible, warnings } = world;
  const layout = layOut(scene);
  const viewpoints = computeViewpoints(core, scene, layout.width / layout.height, space);
  finishWorld(core, scene, world, viewpoints, layout.height);
  stageEnvironment(core, environment);
  const prepared = performance.now();
  const context = {
    core,
    scene: isInvisible ? { ...scene, groundShadow: false } : scene,
    space,
    environment,
    layout,
    bands,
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
  const { core, layout } = context;
  const pixels = new Uint8Array(4 * layout.imageWidth * layout.imageHeight);
  const arenaMark = core.markArena();
  let hasCoverage = false;
  for (const [index, viewpoint] of viewpoints.entries()) {
    const frame = drawFrame(context, viewpoint);
    // A sheet's unused cells show the background.
    if (index === 0) new Uint32Array(pixels.buffer).fill(core.backgroundPixel());
    paste(pixels, frame.pixels, layout, index);
    hasCoverage ||= frame.hasCoverage;
    core.releaseArena(arenaMark);
  }
  return { pixels, hasCoverage };
}

function drawFrame({ core, scene, space, environment, layout, bands }: DrawContext, viewpoint: Viewpoint): Frame {
  const { width, height } = layout;
  const { ambientOcclusion, groundShadow } = scene;
  const view = createView(core, core.makeGrid(width, height, scene.samples), viewpoint);
  orientEnvironment(core, environment, viewpoint.axes);
  stageLights(core, scene.lights, space, viewpoint.axes, environment);
  stageMethod(core, scene, space);
  stageOcclusion(core, { ambientOcclusion, groundShadow, width, height }, viewpoint, space);
  if (bands) return bands.draw(core, view, width, height);
  const address = core.drawPicture(view);
  const pixels = new Uint8Array(core.memory.buffer, address, 4 * width * height);
  return { pixels, hasCoverage: core.drewAnything() };
}
