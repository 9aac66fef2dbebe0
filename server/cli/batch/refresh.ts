/** Brings one picture up to date. */
import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { FileInfo } from "../../sources/file-cache.js";
import { type LoadOptions, type LocalRequest, load } from "../../sources/local/load.js";
import { prepareFolder, refuseToOverwrite, writeAtomically } from "../output.js";
import type { Journal } from "./journal.js";
import type { Workers } from "./workers.js";

export interface Batch {
  output: string;
  force?: boolean;
  loadOptions: LoadOptions;
  /** The release and the options. */
  recipe: string;
  journal: Journal;
  workers: Workers;
  /** Collects the absolute paths of the files that models refer to. */
  sideFiles: Set<string>;
}

/** Gives the warnings of a picture that was drawn, and undefined for one that was up to date. */
export async function refresh(path: string, picture: string, batch: Batch): Promise<string[] | undefined> {
  const { loadOptions, journal } = batch;
  const target = join(batch.output, picture);
  const last = batch.force ? undefined : journal.get(picture);
  const drawnFrom = last?.stamp === stampOf(target) ? last?.fingerprint : undefined;
  const recipe = createHash("sha256").update(batch.recipe).digest("base64url");
  const infoCache = new Map<string, FileInfo>(last?.recipe === recipe ? last.files : []);
  const fingerprintOf = (loaded: LocalRequest): string => fingerprint(batch.recipe, path, loaded);

  let loaded = await load({ path }, loadOptions, { infoCache, skipsUnchanged: drawnFrom !== undefined });
  const preloaded = loaded.files.filter(({ bytes }) => bytes);
  if (fingerprintOf(loaded) !== drawnFrom && preloaded.length < loaded.files.length) {
    loaded = await load({ path }, loadOptions, { infoCache, preloaded });
  }
  for (const file of loaded.files) if (file.path !== resolve(path)) batch.sideFiles.add(file.path);
  let warnings: string[] | undefined;
  if (fingerprintOf(loaded) === drawnFrom) {
    prepareFolder(resolve(dirname(target)));
    if (preloaded.length === 0) return undefined;
  } else {
    refuseToOverwrite(target, loaded.files);
    const drawn = await batch.workers.render(loaded.request);
    writeAtomically(target, drawn.bytes);
    warnings = drawn.warnings;
  }
  const files = [...infoCache].filter(([address]) => loaded.files.some((file) => file.address === address));
  journal.add({ picture, fingerprint: fingerprintOf(loaded), recipe, stamp: stampOf(target), files });
  return warnings;
}

/** Made of contents, so a file that is only touched or moved along with its folder changes nothing. */
function fingerprint(recipe: string, model: string, { files, isScene }: LocalRequest): string {
  const contents = files.map(({ path, hash }) => [relative(dirname(model), path), hash]);
  return createHash("sha256")
    .update(JSON.stringify([recipe, isScene, contents]))
    .digest("base64url");
}

function stampOf(picture: string): string {
  const stats = statSync(picture, { throwIfNoEntry: false });
  return stats ? `${stats.size},${stats.mtimeMs}` : "absent";
}
