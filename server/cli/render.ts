/** `shadeline render`: one picture is drawn on this thread, and a folder of them by the pool. */
import { statSync } from "node:fs";
import { basename, sep } from "node:path";
import { type OnProgress, usefulThreadCount } from "../render/bands.js";
import { useCore } from "../render/core.js";
import { render } from "../render/index.js";
import type { Picture } from "../render/picture.js";
import type { Query } from "../request/query.js";
import { Env, MAX_INT32 } from "../settings/env.js";
import { readRenderSettings } from "../settings/index.js";
import type { LoadOptions, LocalRequest } from "../sources/local/load.js";
import { allowedWorkers } from "./allowed-workers.js";
import { loadInput } from "./input.js";
import { loadMachineCode } from "./machine-code.js";
import {
  exitBetweenWrites,
  formatNamed,
  formatOfPath,
  pictureName,
  refuseToOverwrite,
  writeAtomically,
} from "./output.js";
import { ProgressBar } from "./progress.js";
import { printLine, standardOutput } from "./terminal.js";

export interface RenderFlags {
  output?: string;
  jobs?: number;
  force?: boolean;
}

const DEFAULT_FOLDER = "thumbnails";

export async function renderCommand(inputs: string[], flags: RenderFlags, query: Query): Promise<void> {
  const loadOptions = { ...readRenderSettings(process.env), query };
  const core = loadMachineCode();
  if (core) useCore(core);
  const { output } = flags;
  const isIntoFolder = output !== undefined && namesFolder(output);
  if (inputs.length === 1 && !isIntoFolder && !isFolder(inputs[0])) return renderOne(inputs[0], flags, loadOptions);

  if (inputs.includes("-")) throw new Error("Standard input makes one picture. Give - alone, and a file for -o.");
  if (output !== undefined && !isIntoFolder && (output === "-" || formatOfPath(output))) {
    throw new Error("Several pictures need a folder. Give one, as in -o thumbs/.");
  }
  const { renderMany } = await import("./batch/index.js");
  await renderMany(inputs, { ...flags, output: output ?? DEFAULT_FOLDER }, loadOptions);
}

async function renderOne(input: string, { output: given, jobs }: RenderFlags, loadOptions: LoadOptions): Promise<void> {
  const output = given ?? (input === "-" ? "-" : undefined);
  if (output === "-" && process.stdout.isTTY) {
    throw new Error("A picture is not written to a terminal. Redirect standard output, or name a file with -o.");
  }
  const query = output === undefined || output === "-" ? loadOptions.query : withFormatOf(output, loadOptions.query);
  const { request, format, scene, files } = await loadInput(input, { ...loadOptions, query });
  const path = output ?? pictureName(basename(input), format);
  if (path !== "-") refuseToOverwrite(path, files);

  const bar = new ProgressBar();
  const drawing = draw({ request, scene }, loadOptions, jobs, (fraction) => bar.update(fraction));
  const { bytes, warnings } = await drawing.finally(() => bar.clear());
  for (const warning of warnings) printLine(`warning: ${warning}`);
  if (path === "-") return void standardOutput().write(bytes);
  exitBetweenWrites();
  writeAtomically(path, bytes);
  if (output === undefined) printLine(`Wrote ${path}`);
}

/** Only another thread can be stopped at a deadline, and only path tracing repays starting several. */
async function draw(
  { request, scene }: Pick<LocalRequest, "request" | "scene">,
  loadOptions: LoadOptions,
  jobs: number | undefined,
  onProgress: OnProgress,
): Promise<Picture> {
  const env = new Env(process.env);
  const threads =
    scene.engine === "pathtrace" ? Math.min(usefulThreadCount(scene, request), allowedWorkers(env, jobs)) : 1;
  if (threads === 1 && !env.text("SHADELINE_DEADLINE_MS")) return render(request, loadOptions.limits, onProgress);
  const { Workers } = await import("./batch/workers.js");
  const workers = new Workers(loadOptions, { jobs: threads, pictures: threads, defaultDeadlineMs: MAX_INT32 });
  return workers.render(request, onProgress).finally(() => workers.close());
}

function withFormatOf(output: string, query: Query = {}): Query {
  const name = JSON.stringify(output);
  const format = formatOfPath(output);
  if (!format) {
    if (query.format !== undefined) return query;
    throw new Error(
      `${name} names no format. End it in .png, .webp, .jpg or .gif, or in / for a folder, or give --format.`,
    );
  }
  if (query.format === undefined || formatNamed(String(query.format)) === format) return { ...query, format };
  throw new Error(`${name} is a ${format}, but --format is ${JSON.stringify(query.format)}. Leave out --format.`);
}

function namesFolder(output: string): boolean {
  return output.endsWith("/") || output.endsWith(sep) || isFolder(output);
}

function isFolder(path: string): boolean {
  try {
    return path !== "-" && statSync(path).isDirectory();
  } catch {
    return false;
  }
}
