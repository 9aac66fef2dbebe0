import sharp from "sharp";
import { assemble } from "../../server/assemble/index.js";
import { withCore } from "../../server/render/core.js";
import { draw } from "../../server/render/draw.js";
import { loadEnvironment } from "../../server/render/environment/index.js";
import { loadTextures } from "../../server/render/textures.js";
import { readRequest } from "../../server/request/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { DEFAULT_MATERIAL } from "../../server/scene/materials.js";
import type { Image, Material, Part, Pbr } from "../../server/scene/model.js";
import type { Picture } from "../support/picture.js";
import { Pixels } from "../support/pixels.js";

/** Draws a scene after `edit` has given its parts what only a model file could. */
export async function drawEdited(json: object, edit: (parts: Part[]) => void = () => {}): Promise<Picture> {
  const { scene, files } = await readRequest({ body: Buffer.from(JSON.stringify(json)) }, DEFAULT_LIMITS);
  const { parts } = await assemble(scene, files, DEFAULT_LIMITS);
  edit(parts);
  const textures = await loadTextures(scene, parts);
  const environment = await loadEnvironment(scene, files);
  return withCore(async (core) => {
    const { pixels, warnings } = draw(core, scene, parts, textures, environment);
    const picture = new Pixels(scene.width, scene.height, pixels.slice());
    return Object.assign(picture, { warnings: [...textures.warnings, ...warnings] });
  });
}

export function materialWith(keys: Partial<Material>, pbr: Partial<Pbr> = {}): Material {
  return { ...DEFAULT_MATERIAL, ...keys, pbr: { ...DEFAULT_MATERIAL.pbr, ...pbr } };
}

/** A square PNG. `texel` gives three or four bytes. */
export async function imageOf(side: number, texel: (x: number, y: number) => number[]): Promise<Image> {
  const texels = Array.from({ length: side * side }, (_, i) => texel(i % side, Math.floor(i / side)));
  const raw = { width: side, height: side, channels: texels[0].length as 3 | 4 };
  return { name: "map.png", bytes: await sharp(Uint8Array.from(texels.flat()), { raw }).png().toBuffer() };
}
