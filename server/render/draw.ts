import type { Part } from "../scene/model.js";
import type { Scene } from "../scene/schema.js";
import type { Core } from "./core.js";
import { aimCamera, createView } from "./stage/camera.js";
import { loadLights } from "./stage/lights.js";
import { loadMethod } from "./stage/method.js";
import { buildWorld, type World } from "./stage/world.js";
import type { Textures } from "./textures.js";

export interface Drawing {
  /** RGBA, with straight alpha. A view of the core's memory, since a copy costs as much as a small render. */
  pixels: Uint8Array;
  prepareMs: number;
  renderMs: number;
  warnings: string[];
}

const NOTHING_SEEN =
  "Nothing is visible from this camera: the model is out of view, seen edge-on, or shows only culled back faces.";

export function draw(core: Core, scene: Scene, parts: Part[], textures: Textures): Drawing {
  const start = performance.now();
  const world = buildWorld(core, scene, parts, textures);
  const prepared = performance.now();
  const { pixels, isExposed } = drawFrame(core, scene, world);
  const warnings = isExposed ? world.warnings : [...world.warnings, NOTHING_SEEN];
  return { pixels, prepareMs: prepared - start, renderMs: performance.now() - prepared, warnings };
}

function drawFrame(core: Core, scene: Scene, { space }: World): { pixels: Uint8Array; isExposed: boolean } {
  const { width, height } = scene;
  const viewpoint = aimCamera(core, scene.camera, width / height, space);
  const view = createView(core, core.makeGrid(width, height, scene.samples), viewpoint);
  loadLights(core, scene.lights, space, viewpoint.axes);
  loadMethod(core, scene, space);
  const address = core.drawPicture(view);
  const pixels = new Uint8Array(core.memory.buffer, address, 4 * width * height);
  return { pixels, isExposed: core.wasExposed() };
}
