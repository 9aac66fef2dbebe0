/** Where models and their side files are kept. An address is a store's own text for one file, and may hold a secret. */

export interface Content {
  /** Fills its whole ArrayBuffer, so it can be transferred to a worker. */
  bytes: Uint8Array;
  /** SHA-256 of the bytes. */
  hash: string;
  /** A validator (file times, or an ETag) by which a later read detects no change. Absent if none is reliable. */
  stamp?: string;
}

export interface ReadOptions {
  /** From an earlier read. */
  stamp?: string;
  /** The store may leave `hash` empty. */
  skipsHash?: boolean;
  /** The request can go on without the file. */
  isSideFile: boolean;
  /** Told of bytes that are about to be held. It may throw, or wait for room. */
  reserve(bytes: number): void | Promise<void>;
  signal: AbortSignal;
}

/** Each request gets its own instance. */
export interface Store {
  /** The address of a caller's `src` or `url`. Throws `forbidden_source`. */
  locate(source: string): string;
  /** A path for readers and messages, with no secret in it. */
  nameOf(address: string): string;
  /** The addresses that `reference`, as written in the file `from`, may mean. Likeliest first. */
  candidates(reference: string, from: string): AsyncIterable<string>;
  /** Undefined if there is no such file. Throws `forbidden_source` if the way to it leaves the store. */
  read(address: string, options: ReadOptions): Promise<Content | "unchanged" | undefined>;
}

/** Has a scheme. A Windows drive letter is not one. */
export function isUrl(text: string): boolean {
  return /^[a-z][a-z\d+.-]+:[\\/]/i.test(text);
}
