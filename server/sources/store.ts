/** Where models and their side files are kept. An address is a store's own text for one file, and may hold a secret. */

export interface Content {
  /** Fills a buffer of its own. */
  bytes: Uint8Array;
  /** Of the bytes. */
  hash: string;
  /** Lets a later read find that nothing has changed. Absent if the store cannot be sure of that. */
  stamp?: string;
}

export interface ReadOptions {
  /** From an earlier read. */
  stamp?: string;
  /** The request can go on without the file. */
  isSideFile: boolean;
  /** Told of bytes that are about to be held. It may throw, or wait for room. */
  reserve(bytes: number): void | Promise<void>;
  signal: AbortSignal;
}

/** One serves one request. */
export interface Store {
  /** The address of a caller's `src` or `url`. Throws `forbidden_source`. */
  locate(source: string): string;
  /** A path for readers and messages, with no secret in it. */
  nameOf(address: string): string;
  /** Where the file may be that `from` calls `reference`, likeliest first. */
  candidates(reference: string, from: string): AsyncIterable<string>;
  /** Undefined if there is no such file. Throws `forbidden_source` if the way to it leaves the store. */
  read(address: string, options: ReadOptions): Promise<Content | "unchanged" | undefined>;
}

/** Has a scheme. A Windows drive letter is not one. */
export function isUrl(text: string): boolean {
  return /^[a-z][a-z\d+.-]+:[\\/]/i.test(text);
}
