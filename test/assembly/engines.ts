import { describe } from "vitest";
import { raycast } from "../reference/raycast.js";
import type { Scene } from "../reference/scene.js";
import { expectSamePicture } from "../support/compare.js";
import { type Picture, picture } from "../support/picture.js";

const ENGINES = ["tiled"];

export type Draw = (scene: object, query?: Record<string, unknown>) => Promise<Picture>;

/** Runs a suite once for each engine. */
export function describeEngines(name: string, suite: (draw: Draw) => void): void {
  describe.each(ENGINES)(`${name} (%s)`, (engine) => suite((scene, query) => picture(scene, { engine, ...query })));
}

/** Vertices snap to 1/256 pixel, so a sample that close to an edge may fall on its other side: 1 pixel in 100 may differ. */
export async function expectReferencePicture(draw: Draw, scene: Scene): Promise<void> {
  const outliers = Math.ceil((scene.width * scene.height) / 100);
  await expectSamePicture(await draw(scene), raycast(scene), { levels: 2, outliers });
}
