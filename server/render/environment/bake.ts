/** The build step that prefilters the presets. */
import { writeFile } from "node:fs/promises";
import { bakedPath } from "./baked.js";
import { paintPanorama } from "./panorama.js";
import { prefilter } from "./prefilter.js";
import { PRESETS } from "./presets.js";

for (const [name, { radiance }] of Object.entries(PRESETS)) {
  await writeFile(bakedPath(name), await prefilter((height) => paintPanorama(height, radiance)));
}
