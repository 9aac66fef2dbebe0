/** Draws many models into a folder. */

import { resolve } from "node:path";
import { MODEL_EXTENSIONS } from "../../formats/names.js";
import { Semaphore } from "../../parsing/semaphore.js";
import { readOptions } from "../../request/index.js";
import { RequestError } from "../../scene/errors.js";
import { readRelease } from "../../service/release.js";
import type { LoadOptions } from "../../sources/local/load.js";
import { exitBetweenWrites, pictureName } from "../output.js";
import { type FoundModel, findModels } from "./find.js";
import { Journal } from "./journal.js";
import { type Batch, refresh } from "./refresh.js";
import { Report } from "./report.js";
import { Workers } from "./workers.js";

interface BatchFlags {
  output: string;
  jobs?: number;
  force?: boolean;
}

export async function renderMany(
  inputs: string[],
  { output, jobs, force }: BatchFlags,
  given: LoadOptions,
): Promise<void> {
  // Bad options fail here, once. The format is then fixed, as it is part of each picture's name.
  const { format } = readOptions({}, given, given.limits);
  const loadOptions = { ...given, query: { ...given.query, format } };
  const models = findModels(inputs);
  if (models.length === 0) {
    const places = inputs.map((input) => JSON.stringify(input)).join(", ");
    const extensions = MODEL_EXTENSIONS.map((extension) => `.${extension}`).join(", ");
    throw new Error(`There is no ${extensions} or .zip file in ${places}.`);
  }
  const workers = new Workers(loadOptions, { jobs, pictures: models.length });
  const recipe = JSON.stringify([await readRelease(), Object.entries(loadOptions.query).sort(), loadOptions.defaults]);
  const batch: Batch = {
    output,
    force,
    loadOptions,
    recipe,
    workers,
    journal: new Journal(output),
    sideFiles: new Set(),
  };
  if (batch.journal.ignoresCase) markCaseCollisions(models);

  const report = new Report(models.length);
  exitBetweenWrites(() => report.end("Interrupted"));
  // A model is read only when a worker is free for it, which bounds the memory.
  const semaphore = new Semaphore(workers.count);
  const draw = async ({ path, relativePath, error }: FoundModel): Promise<void> => {
    if (error) throw error;
    report.done(path, await refresh(path, pictureName(relativePath, format), batch));
  };
  const empties = new Map<string, RequestError>();
  const fail = ({ path }: FoundModel, error: unknown): void => {
    if (error instanceof RequestError && error.code === "empty_model") empties.set(path, error);
    else report.failed(path, error);
  };
  await Promise.all(models.map((model) => semaphore.run(() => draw(model)).catch((error) => fail(model, error))));
  // A file that is part of another model, such as a USD layer of materials, need not have anything to draw.
  for (const [path, error] of empties) if (!batch.sideFiles.has(resolve(path))) report.failed(path, error);
  await workers.close();
  report.end(output);
  if (report.hasFailures) process.exitCode = 1;
}

/** For a disk on which `A.stl.png` and `a.stl.png` are one file. */
export function markCaseCollisions(models: FoundModel[]): void {
  const firsts = new Map<string, FoundModel>();
  for (const model of models) {
    const folded = model.relativePath.normalize("NFC").toLowerCase();
    const first = firsts.get(folded);
    if (!first) firsts.set(folded, model);
    else model.error = new Error(`On this disk its picture would replace that of ${first.path}. Rename one.`);
  }
}
