/** The files of one request: each is read once, within the limits. */
import type { References } from "../files/references.js";
import { RequestError } from "../scene/errors.js";
import type { Content, Store } from "./store.js";

/** What is worth remembering of a file from one request to the next. */
export interface FileInfo extends Omit<Content, "bytes"> {
  /** As a model, and as an MTL file. */
  references: { model?: References; library?: References };
}

export interface SourceFile extends FileInfo {
  address: string;
  /** Absent only under `skipsUnchanged`. */
  bytes?: Uint8Array;
}

export interface FileCacheOptions {
  store: Store;
  /** For all files together. */
  maxBytes: number;
  /** Gives the bytes back, as it may have moved them. */
  scan(bytes: Uint8Array, isLibrary: boolean): Promise<{ bytes: Uint8Array; references: References }>;
  signal?: AbortSignal;
  /** Told of bytes that are about to be held. It may throw, or wait for room. */
  reserve?(bytes: number): void | Promise<void>;
  /** By address. */
  infoCache?: { get(address: string): FileInfo | undefined; set(address: string, known: FileInfo): unknown };
  /** A file that is as `memory` has it is not read. Enough for telling whether anything has changed. */
  skipsUnchanged?: boolean;
  /** Just read by an earlier gathering, with their bytes. */
  preloaded?: SourceFile[];
}

export class FileCache {
  private readonly files = new Map<string, Promise<SourceFile | undefined>>();
  private readonly scans = new Map<SourceFile, Promise<References>>();
  private bytes = 0;

  constructor(private readonly options: FileCacheOptions & { signal: AbortSignal }) {
    for (const file of options.preloaded ?? []) {
      const reserved = Promise.resolve(this.reserve(file.bytes?.length ?? 0)).then(() => file);
      // A refusal is reported when the file is taken, which it may never be.
      reserved.catch(() => {});
      this.files.set(file.address, reserved);
    }
  }

  take(address: string, isSideFile: boolean): Promise<SourceFile | undefined> {
    const file = this.files.get(address) ?? this.read(address, isSideFile);
    this.files.set(address, file);
    return file;
  }

  referencesOf(file: SourceFile, role: keyof FileInfo["references"]): Promise<References> {
    // In turn, since a scan has the bytes while it lasts.
    const scan = Promise.resolve(this.scans.get(file)).then(() => file.references[role] ?? this.scan(file, role));
    this.scans.set(file, scan);
    return scan;
  }

  private async scan(file: SourceFile, role: keyof FileInfo["references"]): Promise<References> {
    if (!file.bytes) Object.assign(file, await this.read(file.address, role === "library", false));
    const { bytes, references } = await this.options.scan(file.bytes ?? new Uint8Array(), role === "library");
    this.remember(Object.assign(file, { bytes, references: { ...file.references, [role]: references } }));
    return references;
  }

  private async read(address: string, isSideFile: boolean, maySkip = true): Promise<SourceFile | undefined> {
    const { store, infoCache: memory, skipsUnchanged, signal } = this.options;
    signal.throwIfAborted();
    const known = memory?.get(address);
    const stamp = skipsUnchanged && maySkip ? known?.stamp : undefined;
    const content = await store.read(address, { stamp, isSideFile, signal, reserve: (more) => this.reserve(more) });
    if (content === "unchanged") return known && { ...known, address };
    if (!content) return undefined;
    return this.remember({ ...content, address, references: known?.hash === content.hash ? known.references : {} });
  }

  private remember(file: SourceFile): SourceFile {
    const { address, hash, stamp, references } = file;
    this.options.infoCache?.set(address, { hash, stamp, references });
    return file;
  }

  private reserve(more: number): void | Promise<void> {
    const { maxBytes, reserve } = this.options;
    this.bytes += more;
    if (this.bytes > maxBytes) {
      const limit = `the limit of ${maxBytes} bytes (SHADELINE_MAX_UPLOAD_BYTES)`;
      throw new RequestError("limit_exceeded", `The model and its side files are over ${limit}. Use smaller files.`);
    }
    return reserve?.(more);
  }
}
