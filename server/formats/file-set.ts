/** The files of a request, with each zip standing as a folder of the files in it. */

import { quote } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import { is3mf } from "./3mf/index.js";
import { Budget } from "./budget.js";
import type { Files } from "./format.js";
import { aboutFile, isUnreadable } from "./problems.js";
import { isLitter, NameIndex } from "./side-files.js";
import { isZip, openZip } from "./zip/index.js";
import { checkEntryCount, MAX_UNPACKED_BYTES, tooLarge } from "./zip/problems.js";

export interface SentFile {
  name: string;
  size: number;
  /** If so, the first call of `read` unpacks it. */
  isPacked: boolean;
  read(): Uint8Array;
}

/** What messages call a model that came without a name. */
export const BODY_NAME = "request body";

export class FileSet {
  private readonly files = new Map<string, SentFile>();
  private readonly archives = new Map<string, SentFile[]>();
  private readonly index = new NameIndex();
  private readonly missed = new Set<string>();
  private unpackedBytes = 0;
  private entryCount = 0;
  private sharedBudget?: Budget;

  constructor(sent: Files = new Map()) {
    for (const [name, bytes] of sent) if (sent.size === 1 || !isLitter(name)) this.add(name, bytes);
  }

  /** Without the zips themselves. */
  get all(): SentFile[] {
    return [...this.files.values()];
  }

  get names(): string[] {
    return [...this.files.keys()];
  }

  /** The same one for every model that is read from these files. */
  budget(limits: Limits): Budget {
    this.sharedBudget ??= new Budget(limits);
    return this.sharedBudget;
  }

  /** Returns the file, or the files in it if it is a zip. */
  add(name: string, bytes: Uint8Array): SentFile[] {
    if (isArchive(bytes)) return this.addArchive(name, bytes, true);
    return [this.keep({ name, size: bytes.length, isPacked: false, read: () => bytes })];
  }

  /** What a caller may mean by `name`: one file, those that tie for it, or those in the zip of that name. */
  named(name: string): SentFile[] | undefined {
    const names = this.archives.has(name) || this.files.has(name) ? [name] : this.index.closest(name);
    if (names.length === 0) return undefined;
    return names.flatMap((each) => this.archives.get(each) ?? this.files.get(each) ?? []);
  }

  /** The file that `reference` stands for in the file `from`. */
  sideFile(reference: string, from = ""): { name: string; bytes: Uint8Array } | undefined {
    const file = this.files.get(this.index.closest(reference, from)[0]);
    if (!file) this.missed.add(quote(reference));
    return file && { name: file.name, bytes: file.read() };
  }

  /** Whether a warning names a file that was looked for and not found. */
  isAboutMissingFile(warning: string): boolean {
    return (warning.match(/"(?:[^"\\]|\\.)*"/g) ?? []).some((quoted) => this.missed.has(quoted));
  }

  private keep(file: SentFile): SentFile {
    this.files.set(file.name, file);
    this.index.add(file.name);
    return file;
  }

  private addArchive(name: string, bytes: Uint8Array, opensInnerZips: boolean): SentFile[] {
    const zip = naming(name, () => openZip(bytes));
    this.entryCount += zip.entries.length;
    checkEntryCount(this.entryCount);
    const entries = zip.entries.filter((entry) => !isLitter(entry.name));
    for (const { size } of entries) this.unpackedBytes += size;
    if (this.unpackedBytes > MAX_UNPACKED_BYTES) throw tooLarge(`those sent unpack to ${this.unpackedBytes} in all`);

    const folder = name === BODY_NAME ? "" : `${name}/`;
    const members = entries.flatMap((entry) => {
      const read = once(() => naming(name, () => zip.read(entry.name)));
      const file = { name: folder + entry.name, size: entry.size, isPacked: true, read };
      return opensInnerZips && /\.zip$/i.test(file.name) ? this.addInnerZip(file) : this.keep(file);
    });
    this.archives.set(name, members);
    this.index.add(name);
    return members;
  }

  /** One that cannot be opened stays a file, and fails only the request that reads it. */
  private addInnerZip(file: SentFile): SentFile[] {
    try {
      return isArchive(file.read()) ? this.addArchive(file.name, file.read(), false) : [this.keep(file)];
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      const read = (): never => {
        throw error;
      };
      return [this.keep({ ...file, read })];
    }
  }
}

function isArchive(bytes: Uint8Array): boolean {
  return isZip(bytes) && !is3mf(bytes);
}

function naming<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw aboutFile(name, error);
  }
}

function once(read: () => Uint8Array): () => Uint8Array {
  let bytes: Uint8Array | undefined;
  return () => (bytes ??= read());
}
