/** Pictures' names, and writing them whole or not at all. */
import { mkdirSync, readdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, extname, join, resolve } from "node:path";
import { format as formatSchema } from "../scene/schema/frames.js";
import type { Scene } from "../scene/schema.js";
import { reasonOf } from "../sources/local/read.js";

type Format = Scene["format"];

const TEMPORARY = /^\.shadeline-(\d+)-[\da-f-]+\.tmp$/;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const readyFolders = new Set<string>();

export function formatNamed(name: string): Format | undefined {
  return formatSchema.safeParse(name).data;
}

export function formatOfPath(path: string): Format | undefined {
  return formatNamed(extname(path).slice(1).toLowerCase());
}

/** The model's own extension stays, so `a.stl` and `a.obj` never share a picture, and a texture `a.png` is safe. */
export function pictureName(model: string, format: Format): string {
  return `${model}.${format === "jpeg" ? "jpg" : format}`;
}

export function refuseToOverwrite(path: string, inputs: { path: string }[]): void {
  const target = identityOf(path);
  if (target === undefined || !inputs.some((input) => identityOf(input.path) === target)) return;
  throw new Error(`${JSON.stringify(path)} is one of the files that are drawn. Name another output with -o.`);
}

/** The device and inode, which are the same for every path to one file. Undefined if there is no file. */
export function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev},${ino}`;
  } catch {
    return undefined;
  }
}

/** A handler runs only between tasks, so a signal that comes during `writeAtomically` waits for it to end. */
export function exitBetweenWrites(beforeExit?: () => void): void {
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      beforeExit?.();
      process.kill(process.pid, signal);
    });
  }
}

/** By way of a temporary file, so that the path holds either the old content or all of the new. */
export function writeAtomically(path: string, content: Uint8Array | string): void {
  try {
    const target = identityOf(path) === undefined ? resolve(path) : realpathSync(path);
    // A pipe or a device must not be replaced.
    if (statSync(target, { throwIfNoEntry: false })?.isFile() === false) writeFileSync(target, content);
    else replace(target, content);
  } catch (error) {
    throw new Error(`${JSON.stringify(path)} cannot be written: ${reasonOf(error)}.`);
  }
}

function replace(target: string, content: Uint8Array | string): void {
  prepareFolder(dirname(target));
  // Not from node:crypto, which takes 4 ms to load. The flag "wx" refuses a name that is taken.
  const random = Math.floor(Math.random() * Number.MAX_SAFE_INTEGER).toString(16);
  const temporary = join(dirname(target), `.shadeline-${process.pid}-${random}.tmp`);
  try {
    writeFileSync(temporary, content, { flag: "wx" });
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** Makes the folder, and clears away what a killed run left in it. */
export function prepareFolder(folder: string): void {
  if (readyFolders.has(folder)) return;
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder)) {
    const writer = Number(TEMPORARY.exec(name)?.[1]);
    if (writer && !isAnotherProcess(writer)) rmSync(join(folder, name), { force: true });
  }
  readyFolders.add(folder);
}

function isAnotherProcess(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
