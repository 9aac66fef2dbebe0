import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import sharp from "sharp";
import type { Gathered } from "../../sources/gather.js";

/** Differs between any two builds whose version, code or encoders do. `folder` holds package.json and dist. */
export async function readRelease(folder = packageFolder()): Promise<string> {
  const built = (await readdir(join(folder, "dist"), { recursive: true })).filter((name) =>
    /\.(js|wasm|maps)$/.test(name),
  );
  const hash = createHash("sha256");
  for (const name of built.sort()) hash.update(await readFile(join(folder, "dist", name)));
  const { version } = JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
  return [version, hash.digest("base64url"), sharp.versions.vips].join();
}

function packageFolder(): string {
  return join(dirname(createRequire(import.meta.url).resolve("#core.wasm")), "../..");
}

/** Made of contents, not of file times, so every machine gives the same. A side file that turns up changes it too. */
export function etagOf(release: string, options: string, { files }: Gathered): string {
  const contents = [...files].map(([name, { hash }]) => [name, hash]);
  const hash = createHash("sha256").update(JSON.stringify([release, options, contents]));
  return `"${hash.digest("base64url")}"`;
}

/** If-None-Match compares weakly (RFC 9110, 13.1.2). */
export function isAmong(etag: string, ifNoneMatch = ""): boolean {
  return ifNoneMatch.trim() === "*" || ifNoneMatch.split(",").some((tag) => tag.trim().replace(/^W\//, "") === etag);
}
