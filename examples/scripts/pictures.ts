// Renders the pictures in docs/images/ from the files in examples/.

import { mkdir, readFile, writeFile } from "node:fs/promises";
import { render } from "../../server/render/index.js";

const EXAMPLES = new URL("../", import.meta.url);
const IMAGES = new URL("../../docs/images/", import.meta.url);

const PICTURES: { image: string; example: string; query?: Record<string, string> }[] = [
  { image: "part.png", example: "part.stl" },
  { image: "scene.png", example: "scene.json" },
];

await mkdir(IMAGES, { recursive: true });
for (const { image, example, query } of PICTURES) {
  const { bytes, warnings } = await render({ body: await readFile(new URL(example, EXAMPLES)), query });
  if (warnings.length > 0) throw new Error(`${example}: ${warnings.join(" ")}`);
  await writeFile(new URL(image, IMAGES), bytes);
  console.log(`docs/images/${image}`);
}
