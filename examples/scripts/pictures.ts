// Renders the pictures in docs/images/ from the files in examples/. With arguments, only those whose name holds one.

import { mkdir, readFile, writeFile } from "node:fs/promises";
import { extname } from "node:path";
import sharp from "sharp";
import { render } from "../../server/render/index.js";
import type { RenderRequest } from "../../server/request/index.js";
import { failsStrict } from "../../server/scene/warnings.js";
import { PICTURES, type Picture, STRIP } from "./gallery.js";

const EXAMPLES = new URL("../", import.meta.url);
const IMAGES = new URL("../../docs/images/", import.meta.url);

async function bodyOf({ example, geometry }: Picture): Promise<Uint8Array> {
  const file = await readFile(new URL(example, EXAMPLES));
  if (!geometry) return file;
  const scene = JSON.parse(file.toString());
  for (const object of scene.objects) Object.assign(object.geometry, geometry);
  return Buffer.from(JSON.stringify(scene));
}

async function uploadOf(picture: Picture): Promise<RenderRequest> {
  const [{ example, beside }, body] = [picture, await bodyOf(picture)];
  if (!beside) return { body };
  const files = await Promise.all(
    beside.map(async (name) => ({ name, bytes: await readFile(new URL(name, EXAMPLES)) })),
  );
  return example.endsWith(".json") ? { scene: body, files } : { files: [{ name: example, bytes: body }, ...files] };
}

async function draw(picture: Picture): Promise<Uint8Array> {
  const query = { ...picture.query, format: extname(picture.image).slice(1) };
  const { bytes, warnings } = await render({ ...(await uploadOf(picture)), query });
  // A scene is drawn in several engines, and not each has a use for all of it.
  if (warnings.some(failsStrict)) throw new Error(`${picture.example}: ${warnings.join(" ")}`);
  return bytes;
}

/** Pictures made with no option but their size, side by side. */
async function drawStrip({ image, examples, side }: typeof STRIP): Promise<Uint8Array> {
  const tiles = [];
  for (const example of examples) tiles.push(Buffer.from(await draw({ image, example, query: { width: `${side}` } })));
  return sharp(tiles, { join: { across: tiles.length } })
    .png()
    .toBuffer();
}

async function save(image: string, make: () => Promise<Uint8Array>): Promise<void> {
  const words = process.argv.slice(2);
  if (words.length > 0 && !words.some((word) => image.includes(word))) return;
  const target = new URL(image, IMAGES);
  await mkdir(new URL(".", target), { recursive: true });
  await writeFile(target, await make());
  console.log(`docs/images/${image}`);
}

await save(STRIP.image, () => drawStrip(STRIP));
for (const picture of PICTURES) await save(picture.image, () => draw(picture));
