import { describe, it } from "vitest";
import type { Scene } from "../reference/scene.js";
import { expectSamePicture } from "../support/compare.js";
import { Random, seeds } from "../support/random.js";
import { describeEngines, drawWith, ENGINES, edgePixels, expectReferencePicture } from "./engines.js";
import { opticsScene, polygonScene, shadowScene } from "./random-features.js";
import { randomScene } from "./random-scene.js";

const LEVELS = 3;

describeEngines("polygons, lamps and shadows against the reference", (draw) => {
  for (const [index, shading] of (["flat", "phong"] as const).entries()) {
    it.each(seeds(6))(`${shading} shading of polygon scene %i`, (seed) =>
      expectReferencePicture(draw, { ...polygonScene(new Random(100 * index + seed)), shading }, LEVELS),
    );
  }

  it.each(seeds(5))("shadows in scene %i", (seed) =>
    expectReferencePicture(draw, shadowScene(new Random(200 + seed)), LEVELS),
  );
});

it.each(seeds(6))("the ray tracer reflects and refracts as the reference does in scene %i", (seed) =>
  expectReferencePicture(drawWith("raytrace"), opticsScene(new Random(300 + seed)), LEVELS),
);

describe.each(ENGINES.slice(1))("%s draws what tiled draws", (engine) => {
  async function expectAgreement(scene: Scene, shading: string): Promise<void> {
    // With more samples, the ray tracer shades each one where the others shade their centroid.
    const query = engine === "raytrace" && !scene.shadows ? { shading, samples: 1 } : { shading };
    const [actual, expected] = [await drawWith(engine)(scene, query), await drawWith("tiled")(scene, query)];
    await expectSamePicture(actual, expected, { levels: LEVELS, outliers: edgePixels(scene) });
  }

  describe.each(["flat", "gouraud", "phong", "fast-phong", "normals", "depth", "wireframe"])("under %s", (shading) => {
    for (const sceneOf of [randomScene, polygonScene, shadowScene]) {
      it.each(seeds(3))(`${sceneOf.name} %i`, (seed) => expectAgreement(sceneOf(new Random(600 + seed)), shading));
    }
  });
});
