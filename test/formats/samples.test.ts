/** Public models, against the counts, bounds and pictures that three.js gives for them. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { facts, picture, useService } from "../http/service.js";
import { Pixels } from "../support/pixels.js";
import { describeWithSamples } from "../support/samples.js";
import { expectBounds, formOf, readExpected } from "./folders.js";

/** The area that both cover, as a share of the area that either covers. */
function overlap(a, b) {
  let [both, either] = [0, 0];
  for (let at = 3; at < a.data.length; at += 4) {
    both += Math.min(a.data[at], b.data[at]);
    either += Math.max(a.data[at], b.data[at]);
  }
  return both / either;
}

/** The least PSNR, in dB. */
const FLOOR = 30;

/**
 * The floors of samples whose references show a term that three.js adds to glTF's Appendix B. Each comment gives our
 * PSNR against the reference, and then against three.js r187 with that one term taken out of its shader.
 */
const LOWER_FLOORS = {
  // `geometryRoughness` adds the normal's change across a pixel to the roughness, so small mirror balls get wide highlights.
  "gltf-normal-tangent-test": 29.7, // 30.0, 34.8
  // `multiScatteringCompensation` brightens rough metal under direct light.
  "gltf-recursive-skeletons": 17.3, // 17.6, 42.6
  "gltf-texture-encoding-test": 28.6, // 28.9, 30.7
};

/** Over red, green and blue, premultiplied by alpha. */
function psnr(a, b) {
  let sum = 0;
  for (let at = 0; at < a.data.length; at++) {
    if (at % 4 < 3) sum += ((a.data[at] * a.data[at | 3] - b.data[at] * b.data[at | 3]) / 255) ** 2;
  }
  return 10 * Math.log10((255 ** 2 * 0.75 * a.data.length) / sum);
}

describeWithSamples("public samples", (folder) => {
  const { post, inspect } = useService();

  describe.each(Object.entries(readExpected(folder)))("%s", (name, { file, options, triangles, bounds, compare }) => {
    const request = () => formOf(join(folder, name), { ...options, file });

    it.runIf(bounds)("has its triangles and bounds", async () => {
      const found = await facts(inspect(request()));
      // Programs differ in which triangles of no area they keep.
      expect(Math.abs(found.triangles - triangles), `${found.triangles} triangles`).toBeLessThanOrEqual(
        triangles / 100,
      );
      expectBounds(found.bounds, bounds, 1e-3);
    });

    it("is drawn, with its outline and colours", async () => {
      const image = await Pixels.decode(await picture(post(request())));
      expect(image.count()).toBeGreaterThan(0);
      if (compare === "nothing") return;
      const reference = await Pixels.decode(readFileSync(join(folder, "references", `${name}.png`)));
      expect(overlap(image, reference)).toBeGreaterThanOrEqual(0.93);
      if (compare !== "colour") return;
      const decibels = psnr(image, reference);
      expect(decibels).toBeGreaterThanOrEqual(LOWER_FLOORS[name] ?? FLOOR);
      // Metal that is wrongly bright or rough would come closer to these references, so they have a ceiling too.
      if (name in LOWER_FLOORS) expect(decibels, "closer than Appendix B allows").toBeLessThan(LOWER_FLOORS[name] + 1);
    });
  });
});
