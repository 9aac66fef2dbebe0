/** The build step that paints and prefilters the presets. */
import { writeFile } from "node:fs/promises";
import { deflateSync } from "node:zlib";
import { bakedPath } from "./baked.js";
import { paintPanorama } from "./panorama.js";
import { prefilter } from "./prefilter.js";
import { PRESETS } from "./presets.js";

/** The presets have soft edges, so a larger panorama would show no more. */
const PANORAMA_HEIGHT = 256;

for (const [name, { radiance }] of Object.entries(PRESETS)) {
  await writeFile(bakedPath(name, "maps"), (await prefilter((height) => paintPanorama(height, radiance))).maps);
  await writeFile(bakedPath(name, "panorama"), deflateSync(paintPanorama(PANORAMA_HEIGHT, radiance)));
}
