import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";

/** @typedef {[path: string, filter?: RegExp]} Pattern A file, or the files under a folder whose paths match. */

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return [];
  return stats.isDirectory() ? readdirSync(path).flatMap((name) => filesUnder(`${path}/${name}`)) : [path];
}

/** @param {Pattern[]} patterns */
export function listFiles(patterns) {
  return patterns.flatMap(([path, filter = /./]) => filesUnder(path).filter((file) => filter.test(file))).sort();
}

/**
 * Contents are compared, not times, which a checkout or a copy changes.
 * @param {Pattern[]} patterns
 */
export function hashFiles(patterns) {
  const hash = createHash("sha256");
  for (const file of listFiles(patterns)) hash.update(`${file}\0`).update(readFileSync(file)).update("\0");
  return hash.digest("hex");
}
