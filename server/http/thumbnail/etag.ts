import { createHash } from "node:crypto";
import type { Gathered } from "../../sources/gather.js";

/** Hashes contents, not file times, so every machine gives the same ETag. Adding a missing side file changes it. */
export function etagOf(release: string, options: string, { files }: Gathered): string {
  const contents = [...files].map(([name, { hash }]) => [name, hash]);
  const hash = createHash("sha256").update(JSON.stringify([release, options, contents]));
  return `"${hash.digest("base64url")}"`;
}

/** If-None-Match compares weakly (RFC 9110, 13.1.2). */
export function matchesIfNoneMatch(etag: string, ifNoneMatch = ""): boolean {
  return ifNoneMatch.trim() === "*" || ifNoneMatch.split(",").some((tag) => tag.trim().replace(/^W\//, "") === etag);
}
