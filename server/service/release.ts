import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import sharp from "sharp";

/** Differs between any two builds whose version, code or encoders do. `folder` holds package.json and dist. */
export async function readRelease(
  folder = dirname(createRequire(import.meta.url).resolve("#package.json")),
): Promise<string> {
  const built = (await readdir(join(folder, "dist"), { recursive: true })).filter((name) =>
    /\.(c?js|wasm|maps)$/.test(name),
  );
  const hash = createHash("sha256");
  for (const name of built.sort()) hash.update(await readFile(join(folder, "dist", name)));
  const { version } = JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
  return [version, hash.digest("base64url"), sharp.versions.vips].join();
}
