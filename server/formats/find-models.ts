/** Says which of a request's files are the models to draw. */

import { posix } from "node:path";
import { append, withoutGz, withSlashes } from "../files/side-files.js";
import { checkCount, isUnreadable, missingFile, quoteAll, unlessRefused } from "../parsing/problems.js";
import { fieldError, RequestError } from "../scene/errors.js";
import { MAX_FILES } from "../scene/limits.js";
import { guessFormat } from "./detect.js";
import type { FileSet, SentFile } from "./file-set.js";
import type { Format } from "./format.js";
import { listReferences } from "./index.js";
import { formatByName, isSideFileName, MODEL_NAME } from "./names.js";

/** One model, in each format that it was sent in, with the best first. */
export type ModelFiles = SentFile[];

/** The models among `among`, in the order of their names. */
export async function findModels(among: SentFile[], files: FileSet): Promise<ModelFiles[]> {
  const candidates = withoutStrayTables(findModelFiles(among));
  if (candidates.length < 2) return candidates.map((file) => [file]);
  const byStem = groupBy(await findRoots(candidates, files), ({ name }) => splitName(name).stem);
  return byStem.flatMap(distinctModels).sort(([a], [b]) => (a.name < b.name ? -1 : 1));
}

/** The models to draw from `among`. It gives at least one, or throws. */
export async function chooseModels(among: SentFile[], files: FileSet): Promise<ModelFiles[]> {
  if (among.length === 0) throw new RequestError("empty_model", "The zip holds no files. Put a model in it.");
  const models = among.length === 1 ? [among] : await findModels(among, files);
  checkCount(models.length, MAX_FILES, "models", 'Send fewer, or name one with "file".');
  if (models.length > 0) return models;
  // With no model, the largest file is the likeliest attempt at one, and reading it says what it looks like.
  const attempts = among.filter(({ name }) => !isSideFileName(name));
  return [[(attempts.length > 0 ? attempts : among).reduce((a, b) => (b.size > a.size ? b : a))]];
}

/** The file called `name`, or the models in it if it is a zip. `path` is the key of the scene that holds the name. */
export async function modelsNamed(name: string, files: FileSet, path: string): Promise<ModelFiles[]> {
  const matches = files.named(name);
  if (matches.length === 0) throw missingFile(name, files.names);
  const models = await chooseModels(matches.flat(), files);
  if (matches.length === 1 || models.length === 1) return models;
  const names = quoteAll(models.map(([file]) => file.name));
  throw fieldError(path, `There are ${models.length} models of this name: ${names}. Give the whole path of one.`);
}

/** In a zip, extensions are trusted before content, so that photos and documents are not unpacked. */
function findModelFiles(files: SentFile[]): SentFile[] {
  const likely = files.filter(({ name }) => !isSideFileName(name));
  const models = likely.filter((file) => (file.isPacked ? MODEL_NAME.test(file.name) : hasModelContent(file)));
  if (models.length > 0) return models;
  const misnamed = searchByContent(likely);
  return misnamed.length > 0 ? misnamed : files.filter((file) => !file.isPacked && hasModelContent(file));
}

/** A table beside a model is more likely its measurements than a point cloud, unless it is named as one. */
function withoutStrayTables(candidates: SentFile[]): SentFile[] {
  if (candidates.length < 2) return candidates;
  const models = candidates.filter((file) => {
    const named = formatByName(file.name);
    if (named && !named.isTable) return true;
    // A file that cannot be unpacked is reported when it is drawn.
    const bytes = unlessRefused(() => file.read());
    if (!bytes) return true;
    return named ? guessFormat("", bytes) !== undefined : !guessFormat(file.name, bytes)?.isTable;
  });
  return models.length > 0 ? models : candidates;
}

/** A file that cannot be unpacked is passed over. With no model among the rest, it may have been the model. */
function searchByContent(files: SentFile[]): SentFile[] {
  let fault: RequestError | undefined;
  const models = files.filter((file) => {
    try {
      return hasModelContent(file);
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      fault ??= error;
      return false;
    }
  });
  if (fault && models.length === 0) throw fault;
  return models;
}

function hasModelContent(file: SentFile): boolean {
  return guessFormat(file.name, file.read()) !== undefined;
}

/** The candidates that no other refers to. Of those that only a cycle leads to, the first by name is a root too. */
async function findRoots(candidates: SentFile[], files: FileSet): Promise<SentFile[]> {
  const sides = new Map<SentFile, SentFile[]>();
  for (const file of candidates) sides.set(file, await sideFilesOf(file, files));
  const referred = new Set([...sides.values()].flat());
  const rank = (file: SentFile) => Number(referred.has(file));
  const reached = new Set<SentFile>();
  const roots = new Set<SentFile>();
  for (const root of candidates.toSorted((a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1))) {
    if (reached.has(root)) continue;
    const pending = [root];
    for (const file of pending) {
      roots.delete(file);
      if (reached.has(file)) continue;
      reached.add(file);
      pending.push(...(sides.get(file) ?? []));
    }
    roots.add(root);
  }
  return candidates.filter((file) => roots.has(file));
}

async function sideFilesOf(model: SentFile, files: FileSet): Promise<SentFile[]> {
  // Going by the name saves unpacking a file whose format has no side files.
  const format = formatByName(model.name);
  if (format && !format.loadReferenceLister) return [];
  try {
    const { named } = await listReferences(model.read(), false);
    const readings = named.flatMap((reference) => reference.readings);
    return readings.flatMap((reading) => files.find(reading, model.name) ?? []).filter((file) => file !== model);
  } catch (error) {
    // The fault is reported if the model is drawn.
    if (!(error instanceof RequestError)) throw error;
    return [];
  }
}

/**
 * Files of one stem are one model, even in different folders, as `stl/arm.stl` and `obj/arm.obj` are. But two of one
 * format, such as `left/arm.stl` and `right/arm.stl`, are two models, and other formats then count by their folder.
 */
function distinctModels(sameStem: SentFile[]): ModelFiles[] {
  const preference = ({ name }: SentFile) => splitName(name).format?.preference ?? 0;
  const sorted = sameStem.toSorted((a, b) => preference(b) - preference(a) || (a.name < b.name ? -1 : 1));
  const byPath = (files: SentFile[]) => groupBy(files, ({ name }) => withoutGz(name));
  const mostCommon = groupBy(sorted, ({ name }) => splitName(name).format?.name ?? "")
    .map(byPath)
    .reduce((a, b) => (b.length > a.length ? b : a));
  if (mostCommon.length === 1) return [sorted];
  const folderOf = ({ name }: SentFile) => posix.dirname(withSlashes(name));
  const folders = new Set(mostCommon.map(([file]) => folderOf(file)));
  if (folders.size < mostCommon.length) return mostCommon;
  return groupBy(sorted, folderOf).filter(([file]) => folders.has(folderOf(file)));
}

function splitName(name: string): { stem: string; format?: Format } {
  const base = posix.basename(withSlashes(withoutGz(name)).normalize().toLowerCase());
  return { stem: base.replace(MODEL_NAME, ""), format: formatByName(base) };
}

function groupBy<T>(items: T[], keyOf: (item: T) => string | number): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) append(groups, String(keyOf(item)), item);
  return [...groups.values()];
}
