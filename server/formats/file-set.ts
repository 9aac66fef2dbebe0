/** The files of a request, with each zip opened as a folder, and each gzip replaced by its content. */

import { gunzip } from "../files/gzip.js";
import { isSystemFile, NameIndex } from "../files/side-files.js";
import { openZip } from "../files/zip/index.js";
import { checkEntryCount, MAX_UNPACKED_BYTES, tooLarge } from "../files/zip/problems.js";
import { Budget } from "../parsing/budget.js";
import { aboutFile, isUnreadable } from "../parsing/problems.js";
import { quote } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import { isArchive } from "./detect.js";
import type { Files } from "./format.js";
import { ZIP_NAME } from "./names.js";

export interface SentFile {
  name: string;
  size: number;
  /** Whether it is still compressed. The first call of `read` then unpacks it. */
  isPacked: boolean;
  read(): Uint8Array;
}

/** What messages call a model that came without a name. */
export const BODY_NAME = "request body";

export class FileSet {
  private readonly files = new Map<string, SentFile>();
  private readonly archives = new Map<string, SentFile[]>();
  private readonly index = new NameIndex();
  /** The references that no file was found for, quoted. */
  readonly missed = new Set<string>();
  /** Whether a reader has asked how finely the picture shows its model. */
  wasDetailRead = false;
  private entryCount = 0;
  private sharedBudget?: Budget;

  /** `unpackedBytes` is what the request has already used of the limit on unpacked size. */
  constructor(
    readonly sent: Files = new Map(),
    private unpackedBytes = 0,
  ) {
    for (const [name, bytes] of sent) if (sent.size === 1 || !isSystemFile(name)) this.add(name, bytes);
  }

  /** Every file, those in zips included, but not the zips themselves. */
  get all(): SentFile[] {
    return [...this.files.values()];
  }

  get names(): string[] {
    return [...this.files.keys()];
  }

  /** All the models that are read from these files share one budget. */
  budget(limits: Limits): Budget {
    this.sharedBudget ??= new Budget(limits);
    return this.sharedBudget;
  }

  /** Returns the file, or the files in it if it is a zip. */
  add(name: string, sent: Uint8Array): SentFile[] {
    return this.addOrDeferError(name, sent.length, () => {
      const bytes = this.gunzip(name, sent);
      if (isArchive(bytes)) return this.addArchive(name, bytes, true);
      return [this.keep({ name, size: bytes.length, isPacked: false, read: () => bytes })];
    });
  }

  /** The file that `reference` stands for in the file `from`, without reading it. */
  find(reference: string, from: string): SentFile | undefined {
    return this.files.get(this.index.closest(reference, from)[0]);
  }

  /** What a caller may mean by `name`: a file alone, or the files in a zip. There are several only in a tie. */
  named(name: string): SentFile[][] {
    const names = this.archives.has(name) || this.files.has(name) ? [name] : this.index.closest(name);
    return names.map((each) => this.archives.get(each) ?? [this.files.get(each) as SentFile]);
  }

  /** Finds and reads a side file. A miss is recorded for `isAboutMissingFile`. */
  sideFile(reference: string, from = ""): { name: string; bytes: Uint8Array } | undefined {
    const file = this.find(reference, from);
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

  private gunzip(name: string, bytes: Uint8Array): Uint8Array {
    try {
      const content = gunzip(bytes, MAX_UNPACKED_BYTES - this.unpackedBytes);
      if (content !== bytes) this.unpackedBytes += content.length;
      return content;
    } catch (error) {
      // A glTF buffer may start like gzip by chance.
      if (isUnreadable(error) && /\.bin$/i.test(name)) return bytes;
      throw aboutFile(name, error);
    }
  }

  /** A file that cannot be opened is kept as it is, and fails only the request that reads it. */
  private addOrDeferError(name: string, size: number, add: () => SentFile[]): SentFile[] {
    try {
      return add();
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      const read = (): never => {
        throw error;
      };
      return [this.keep({ name, size, isPacked: true, read })];
    }
  }

  private addArchive(name: string, bytes: Uint8Array, opensInnerZips: boolean): SentFile[] {
    const zip = withFileName(name, () => openZip(bytes));
    this.entryCount += zip.entries.length;
    checkEntryCount(this.entryCount);
    const entries = zip.entries.filter((entry) => !isSystemFile(entry.name));
    for (const { size } of entries) this.unpackedBytes += size;
    if (this.unpackedBytes > MAX_UNPACKED_BYTES) throw tooLarge(`those sent unpack to ${this.unpackedBytes} in all`);

    const folder = name === BODY_NAME ? "" : `${name}/`;
    const members = entries.flatMap((entry) => {
      const path = folder + entry.name;
      const unzip = () => withFileName(name, () => zip.read(entry.name));
      const file = { name: path, size: entry.size, isPacked: true, read: once(() => this.gunzip(path, unzip())) };
      return opensInnerZips && ZIP_NAME.test(path) ? this.addInnerZip(file) : this.keep(file);
    });
    this.archives.set(name, members);
    this.index.add(name);
    return members;
  }

  private addInnerZip(file: SentFile): SentFile[] {
    return this.addOrDeferError(file.name, file.size, () =>
      isArchive(file.read()) ? this.addArchive(file.name, file.read(), false) : [this.keep(file)],
    );
  }
}

function withFileName<T>(name: string, work: () => T): T {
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
