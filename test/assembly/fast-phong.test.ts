import { expect, it } from "vitest";
import { psnr } from "../../bench/measure.js";
import { toGlb } from "../../bench/scenes/files.js";
import { knot } from "../../bench/scenes/knot.js";
import { PLAIN_SCENE } from "../../bench/scenes/plain.js";
import { expectSamePicture } from "../support/compare.js";
import { describeEngines } from "./engines.js";
import { square } from "./shapes.js";

const KNOT = await toGlb(knot(1600));
const CLOSE_LIGHT = [{ type: "point", position: [0.1, 0.2, 0.55] }];

describeEngines("fast-phong", (draw) => {
  it.each([
    ["a directional light", {}],
    ["the halfway highlight", { material: { ...PLAIN_SCENE.material, highlight: "halfway" } }],
    ["a close point light", { lights: CLOSE_LIGHT }],
  ])("is within 38 dB of phong on the knot with %s, and has under half of gouraud's error", async (_, options) => {
    const pixels = async (shading: string) =>
      (await draw(KNOT, { ...PLAIN_SCENE, width: 256, background: "black", ...options, shading })).data;
    const exact = await pixels("phong");
    const fast = psnr(await pixels("fast-phong"), exact);
    expect(fast).toBeGreaterThanOrEqual(38);
    expect(fast).toBeGreaterThan(psnr(await pixels("gouraud"), exact) + 6);
  });

  it.each([0.05, 0.5, 5])("finds the highlight of a light %d above the middle of a large polygon", async (height) => {
    const scene = {
      width: 64,
      transfer: "linear",
      camera: { position: [0, 0, 4] },
      lights: [{ type: "point", position: [0.3, 0.1, height] }],
      objects: [{ geometry: square(), material: { color: [0.4, 0.4, 0.4], specular: [0.6, 0.6, 0.6] } }],
    };
    await expectSamePicture(await draw(scene, { shading: "fast-phong" }), await draw(scene), { levels: 8 });
  });
});
