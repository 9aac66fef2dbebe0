import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import sharp from "sharp";
import type { Gathered } from "../../sources/gather.js";

/** Differs between any two builds whose version, core or encoders do. */
export async function readRelease(): Promise<string> {
  const core = createRequire(import.meta.url).resolve("#core.wasm");
  const { version } = JSON.parse(await readFile(join(dirname(core), "../../package.json"), "utf8"));
  const coreHash = createHash("sha256").update(await readFile(core));
  return [version, coreHash.digest("base64url"), sharp.versions.vips].join();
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
