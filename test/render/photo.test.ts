import { readFile } from "node:fs/promises";
import { expect, test } from "vitest";
import { psnr } from "../../bench/measure.js";
import { PHOTO_SCENES, photoFile, photoRequest } from "../../bench/scenes/photo.js";
import { premultiplied } from "../../bench/shadeline.js";
import { render } from "../../server/render/index.js";

// The debug core would take minutes.
test.skipIf(process.env.DEBUG_CORE).each(PHOTO_SCENES)("%s is within 33 dB of Cycles", async (scene) => {
  const { bytes } = await render(await photoRequest(scene, { engine: "pathtrace" }));
  const reference = await readFile(photoFile(scene, "cycles.png"));
  expect(psnr(await premultiplied(bytes), await premultiplied(reference))).toBeGreaterThan(33);
});
