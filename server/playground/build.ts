/** Writes the page, with its examples and their thumbnails, to dist/playground/. It runs in Node, after the core's build. */
import { copyFile, readFile, rm, writeFile } from "node:fs/promises";
import { build } from "esbuild";
import { applyEdits, modify } from "jsonc-parser";
import { FORMAT_NAMES, MODEL_EXTENSIONS } from "../formats/names.js";
import { render } from "../render/index.js";
import { EXAMPLES, type Example, fileName, thumbnailName } from "./examples.js";

const FROM = "server/playground";
const TO = "dist/playground";
const MIN_SCENE_WIDTH = 800;

await rm(TO, { recursive: true, force: true });
await build({
  entryPoints: { main: `${FROM}/main.ts`, style: `${FROM}/styles/index.css` },
  outdir: TO,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  define: { MODEL_EXTENSIONS: JSON.stringify(MODEL_EXTENSIONS) },
  banner: { js: `/* jsonc-parser\n${await readFile("node_modules/jsonc-parser/LICENSE.md", "utf8")}*/` },
});
const page = await readFile(`${FROM}/index.html`, "utf8");
await writeFile(`${TO}/index.html`, page.replace("{{formats}}", FORMAT_NAMES));
await copyFile(`${FROM}/icon.svg`, `${TO}/icon.svg`);
for (const example of EXAMPLES) await addExample(example);

async function addExample(example: Example): Promise<void> {
  const body = await readFile(`examples/${example.path}`);
  await writeFile(`${TO}/${fileName(example)}`, example.path.endsWith(".json") ? enlarged(String(body)) : body);
  const { bytes } = await render({ body, query: { width: "160", height: "120", samples: "4", format: "webp" } });
  await writeFile(`${TO}/${thumbnailName(example)}`, bytes);
}

/** Some scenes are sized for a table in the docs. */
function enlarged(text: string): string {
  const { width, height } = JSON.parse(text);
  const scale = Math.ceil(MIN_SCENE_WIDTH / width);
  const size = Object.entries({ width: width * scale, height: height * scale });
  const edits = size.flatMap(([key, side]) => modify(text, [key], side, {}));
  return applyEdits(text, edits);
}
