import { it } from "vitest";
import { Random, seeds } from "../support/random.js";
import { describeEngines, expectReferencePicture } from "./engines.js";
import { randomScene } from "./random-scene.js";
import { globe } from "./shapes.js";

describeEngines("against the reference ray caster", (draw) => {
  for (const [index, shading] of (["flat", "gouraud", "phong"] as const).entries()) {
    it.each(seeds(10))(`${shading} shading of random scene %i`, (seed) =>
      expectReferencePicture(draw, { ...randomScene(new Random(100 * index + seed)), shading }),
    );
  }

  it.each([16, 64])("%i samples", (samples) =>
    expectReferencePicture(draw, { ...randomScene(new Random(samples)), width: 24, height: 18, samples }),
  );

  it.each(seeds(4))("near and far planes that cut the solids of scene %i", (seed) => {
    const scene = randomScene(new Random(400 + seed));
    const distance = Math.hypot(...scene.camera.position);
    return expectReferencePicture(draw, {
      ...scene,
      camera: { ...scene.camera, near: distance - 0.7, far: distance + 0.8 },
    });
  });

  it.each([1, -1])("a shearing matrix with handedness %i", (hand) => {
    const scene = randomScene(new Random(500));
    const matrix = [hand, 0.3, 0, 0, 0.5, 0.8, 0.1, 0, 0, -0.4, 1.2, 0, 0.2, 0.1, -0.3, 1];
    const material = { side: "front" as const, specular: [0.5, 0.5, 0.5] };
    const objects = [{ geometry: { ...globe(8, 5), creaseAngle: 80 }, material, transform: { matrix } }];
    return expectReferencePicture(draw, { ...scene, objects });
  });
});
