/** Opens what lies under one folder, and nothing else. Paths are relative to it, with forward slashes. */
import { constants } from "node:fs";
import { type FileHandle, lstat, open, opendir, readlink, realpath, stat } from "node:fs/promises";
import { join, posix, sep } from "node:path";
import { quote, RequestError } from "../scene/errors.js";

/** The search for a name that is spelt differently looks at no more than this many entries of a folder. */
const MAX_LISTED = 4096;
const ABSENT = ["ENOENT", "ENOTDIR", "ELOOP", "ENAMETOOLONG", "EACCES"];

export class Root {
  private real?: Promise<string>;

  constructor(private readonly folder: string) {}

  /** Undefined unless it is a regular file. */
  async open(path: string): Promise<FileHandle | undefined> {
    const real = await this.resolve(path);
    if (real === undefined && (await this.leadsOut(path))) throw outsideRoot(path);
    // Merely opening a device or a pipe can have effects.
    if (real === undefined || !(await stat(real).catch(ifAbsent))?.isFile()) return undefined;
    const handle = await open(real, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    if (await this.holds(handle, real).catch(() => false)) return handle;
    await handle.close();
    throw outsideRoot(path);
  }

  /** The names in a folder. None if it is absent or outside. */
  async list(path: string): Promise<string[]> {
    const real = await this.resolve(path);
    const folder = real === undefined ? undefined : await opendir(real, { bufferSize: 256 }).catch(ifAbsent);
    const names: string[] = [];
    for await (const { name } of folder ?? []) if (names.push(name) === MAX_LISTED) break;
    return names.sort();
  }

  /** With every link followed. Undefined if it is absent or outside. */
  private async resolve(path: string): Promise<string | undefined> {
    const real = await realpath(join(await this.realFolder(), path)).catch(ifAbsent);
    return real !== undefined && (await this.contains(real)) ? real : undefined;
  }

  /** Whether the first step that fails is a link. The answer must not depend on what exists outside. */
  private async leadsOut(path: string): Promise<boolean> {
    let walked = "";
    for (const step of path.split("/")) {
      walked = posix.join(walked, step);
      if ((await this.resolve(walked)) !== undefined) continue;
      return (await lstat(join(await this.realFolder(), walked)).catch(ifAbsent))?.isSymbolicLink() ?? false;
    }
    return false;
  }

  /** A folder may have been swapped for a link since it was checked. Linux can say what was really opened. */
  private async holds(handle: FileHandle, real: string): Promise<boolean> {
    const opened = await handle.stat();
    if (!opened.isFile()) return false;
    const actual = await readlink(`/proc/self/fd/${handle.fd}`).catch(() => undefined);
    if (actual !== undefined) return this.contains(actual);
    const named = await stat(real);
    return named.dev === opened.dev && named.ino === opened.ino && (await realpath(real)) === real;
  }

  private async contains(real: string): Promise<boolean> {
    return join(real, sep).startsWith(join(await this.realFolder(), sep));
  }

  private realFolder(): Promise<string> {
    this.real ??= realpath(this.folder);
    return this.real;
  }
}

/** Whether a normalised path stays below where it starts. */
export function staysInside(path: string): boolean {
  return !/^\/|^\.\.(\/|$)/.test(path) && !path.includes("\0");
}

export function outsideRoot(path: string): RequestError {
  const advice = "Give a relative path that stays inside it, links included.";
  return new RequestError("forbidden_source", `${quote(path)} is not under SHADELINE_FILES_ROOT. ${advice}`);
}

function ifAbsent(error: NodeJS.ErrnoException): undefined {
  if (ABSENT.includes(error.code ?? "")) return undefined;
  throw error;
}
