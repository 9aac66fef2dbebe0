import { describe } from "vitest";
import { raycast } from "../reference/raycast.js";
import type { Scene } from "../reference/scene.js";
import { expectSamePicture } from "../support/compare.js";
import { type Picture, picture } from "../support/picture.js";

export const ENGINES = ["tiled", "scanline", "raytrace"];

export interface Draw {
  (scene: object, query?: Record<string, unknown>): Promise<Picture>;
  engine: string;
}

/** Shadows are off unless the scene asks for them, so that a scene means the same in every engine. */
export function drawWith(engine: string): Draw {
  const draw = (scene: object, query = {}) =>
    picture(scene, { engine, shadows: "shadows" in scene && scene.shadows === true, ...query });
  return Object.assign(draw, { engine });
}

/** Runs a suite once for each engine. */
export function describeEngines(name: string, suite: (draw: Draw) => void): void {
  describe.each(ENGINES)(`${name} (%s)`, (engine) => suite(drawWith(engine)));
}

/** Vertices snap to 1/256 pixel, so a sample that close to an edge may fall on its other side: 1 pixel in 100 may differ. */
export const edgePixels = ({ width, height }: Scene): number => Math.ceil((width * height) / 100);

export async function expectReferencePicture(draw: Draw, scene: Scene, levels = 2): Promise<void> {
  const expected = raycast({ shadows: false, ...scene, engine: draw.engine });
  await expectSamePicture(await draw(scene), expected, { levels, outliers: edgePixels(scene) });
}
