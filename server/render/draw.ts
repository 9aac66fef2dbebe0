import type { Part } from "../scene/model.js";
import type { Scene } from "../scene/schema.js";
import type { Core } from "./core.js";
import type { Environment } from "./environment/index.js";
import type { Exposure, Share } from "./share.js";
import { type Layout, layOut, paste } from "./sheet.js";
import { createView, type Viewpoint } from "./stage/camera.js";
import { aimEnvironment, stageEnvironment } from "./stage/environment.js";
import { loadLights } from "./stage/lights.js";
import { loadMethod } from "./stage/method.js";
import { loadOcclusion } from "./stage/occlusion.js";
import { aimShots } from "./stage/shots.js";
import type { Space } from "./stage/space.js";
import { buildWorld } from "./stage/world.js";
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

interface Stage {
  core: Core;
  scene: Scene;
  space: Space;
  environment: Environment | undefined;
  layout: Layout;
  share: Share | undefined;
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
  share?: Share,
): Drawing {
  const start = performance.now();
  const { space, isInvisible, warnings } = buildWorld(core, scene, parts, textures);
  stageEnvironment(core, environment);
  const prepared = performance.now();
  const layout = layOut(scene);
  const stage = {
    core,
    scene: isInvisible ? { ...scene, groundShadow: false } : scene,
    space,
    environment,
    layout,
    share,
  };
  const viewpoints = aimShots(core, scene, layout.width / layout.height, space);
  const { pixels, isExposed } =
    viewpoints.length === 1 ? drawFrame(stage, viewpoints[0]) : drawFrames(stage, viewpoints);
  return {
    pixels,
    prepareMs: prepared - start,
    renderMs: performance.now() - prepared,
    warnings: isExposed ? warnings : [...warnings, isInvisible ? INVISIBLE : NOTHING_SEEN],
  };
}

function drawFrames(stage: Stage, viewpoints: Viewpoint[]): Exposure {
  const { core, layout } = stage;
  const pixels = new Uint8Array(4 * layout.imageWidth * layout.imageHeight);
  const marked = core.markArena();
  let isExposed = false;
  for (const [index, viewpoint] of viewpoints.entries()) {
    const frame = drawFrame(stage, viewpoint);
    // A sheet may have cells to spare.
    if (index === 0) new Uint32Array(pixels.buffer).fill(core.backgroundPixel());
    paste(pixels, frame.pixels, layout, index);
    isExposed ||= frame.isExposed;
    core.releaseArena(marked);
  }
  return { pixels, isExposed };
}

function drawFrame({ core, scene, space, environment, layout, share }: Stage, viewpoint: Viewpoint): Exposure {
  const { width, height } = layout;
  const { ambientOcclusion, groundShadow } = scene;
  const view = createView(core, core.makeGrid(width, height, scene.samples), viewpoint);
  aimEnvironment(core, environment, viewpoint.axes);
  loadLights(core, scene.lights, space, viewpoint.axes, environment);
  loadMethod(core, scene, space);
  loadOcclusion(core, { ambientOcclusion, groundShadow, width, height }, viewpoint, space);
  if (share) return share.draw(core, view, width, height);
  const address = core.drawPicture(view);
  const pixels = new Uint8Array(core.memory.buffer, address, 4 * width * height);
  return { pixels, isExposed: core.wasExposed() };
}
