// Renders the pictures in docs/images/ from the files in examples/. With arguments, only those whose name holds one.

import { mkdir, readFile, writeFile } from "node:fs/promises";
import { extname } from "node:path";
import { render } from "../../server/render/index.js";
import { PICTURES, type Picture } from "./gallery.js";

const EXAMPLES = new URL("../", import.meta.url);
const IMAGES = new URL("../../docs/images/", import.meta.url);

async function bodyOf({ example, geometry }: Picture): Promise<Uint8Array> {
  const file = await readFile(new URL(example, EXAMPLES));
  if (!geometry) return file;
  const scene = JSON.parse(file.toString());
  for (const object of scene.objects) Object.assign(object.geometry, geometry);
  return Buffer.from(JSON.stringify(scene));
}

const words = process.argv.slice(2);
const wanted = ({ image }: Picture): boolean => words.length === 0 || words.some((word) => image.includes(word));

for (const picture of PICTURES.filter(wanted)) {
  const query = { ...picture.query, format: extname(picture.image).slice(1) };
  const { bytes, warnings } = await render({ body: await bodyOf(picture), query });
  if (warnings.length > 0) throw new Error(`${picture.example}: ${warnings.join(" ")}`);
  const target = new URL(picture.image, IMAGES);
  await mkdir(new URL(".", target), { recursive: true });
  await writeFile(target, bytes);
  console.log(`docs/images/${picture.image}`);
}
