/** Caches the files of one request, so that each is read once, and holds their total size to the limit. */
import type { References } from "../files/references.js";
import { RequestError } from "../scene/errors.js";
import type { Content, Store } from "./store.js";

/** What is cached about a file between requests: everything but its bytes. The command's journal stores these. */
export interface FileInfo extends Omit<Content, "bytes"> {
  /** The files that it refers to, when it is read as a model and when it is read as an MTL library. */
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
  /** Lists a file's references. It returns the bytes too, since it may transfer them to a worker and back. */
  scan(bytes: Uint8Array, isLibrary: boolean): Promise<{ bytes: Uint8Array; references: References }>;
  signal?: AbortSignal;
  /** Told of bytes that are about to be held. It may throw, or wait for room. */
  reserve?(bytes: number): void | Promise<void>;
  /** What earlier requests learned about each file, by address. */
  infoCache?: { get(address: string): FileInfo | undefined; set(address: string, info: FileInfo): unknown };
  /** Do not read a file whose stamp matches `infoCache`. For callers that only ask whether anything changed. */
  skipsUnchanged?: boolean;
  /** Leave each `hash` empty. For callers that remember nothing, and so have no `infoCache`. */
  skipsHash?: boolean;
  /** Files that an earlier `gather` has just read, with their bytes. */
  preloaded?: SourceFile[];
}

export class FileCache {
  private readonly files = new Map<string, Promise<SourceFile | undefined>>();
  private readonly scans = new Map<SourceFile, Promise<References>>();
  private bytes = 0;

  constructor(private readonly options: FileCacheOptions & { signal: AbortSignal }) {
    for (const file of options.preloaded ?? []) {
      const reserved = Promise.resolve(this.reserve(file.bytes?.length ?? 0)).then(() => file);
      // `get` reports a refusal. If it is never called for this file, the rejection must not go unhandled.
      reserved.catch(() => {});
      this.files.set(file.address, reserved);
    }
  }

  get(address: string, isSideFile: boolean): Promise<SourceFile | undefined> {
    const file = this.files.get(address) ?? this.read(address, isSideFile);
    this.files.set(address, file);
    return file;
  }

  referencesOf(file: SourceFile, role: keyof FileInfo["references"]): Promise<References> {
    // Scans of one file run one after another, since each transfers the bytes to a worker.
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
    const { store, infoCache, skipsUnchanged, skipsHash, signal } = this.options;
    signal.throwIfAborted();
    const info = infoCache?.get(address);
    const stamp = skipsUnchanged && maySkip ? info?.stamp : undefined;
    const content = await store.read(address, {
      stamp,
      skipsHash,
      isSideFile,
      signal,
      reserve: (more) => this.reserve(more),
    });
    if (content === "unchanged") return info && { ...info, address };
    if (!content) return undefined;
    return this.remember({ ...content, address, references: info?.hash === content.hash ? info.references : {} });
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
