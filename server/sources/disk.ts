import { createHash } from "node:crypto";
import type { FileHandle } from "node:fs/promises";
import { posix } from "node:path";
import { withSlashes } from "../files/side-files.js";
import { quote, RequestError } from "../scene/errors.js";
import { DiskSearch } from "./disk-search.js";
import { outsideRoot, Root, staysInside } from "./root.js";
import type { Content, ReadOptions, Store } from "./store.js";

/** Hashing this much holds the thread for about a millisecond. */
const CHUNK_BYTES = 1 << 20;
/** File times are coarse, so a file younger than this could change again and keep its times. */
const SETTLED_MS = 2000;

/** The files under a folder. With "/" for that, all files. An address is a normalised path from there. */
export class DiskStore implements Store {
  private readonly root: Root;
  private readonly search: DiskSearch;

  constructor(folder: string) {
    this.root = new Root(folder);
    this.search = new DiskSearch(this.root);
  }

  locate(source: string): string {
    const path = posix.normalize(withSlashes(source));
    if (!staysInside(path)) throw outsideRoot(source);
    return path;
  }

  nameOf(address: string): string {
    return address;
  }

  async *candidates(reference: string, from: string): AsyncIterable<string> {
    try {
      yield* this.search.candidates(reference, from);
    } catch (error) {
      throw withoutPath(error, reference);
    }
  }

  async read(address: string, options: ReadOptions): Promise<Content | "unchanged" | undefined> {
    let handle: FileHandle | undefined;
    try {
      handle = await this.root.open(address);
      return handle && (await readChanged(handle, options));
    } catch (error) {
      throw withoutPath(error, address);
    } finally {
      await handle?.close();
    }
  }
}

async function readChanged(handle: FileHandle, options: ReadOptions): Promise<Content | "unchanged"> {
  const { dev, ino, size, mtimeNs, ctimeNs, ctimeMs } = await handle.stat({ bigint: true });
  const stamp = [dev, ino, size, mtimeNs, ctimeNs].join();
  if (stamp === options.stamp) return "unchanged";
  const isSettled = Date.now() - Number(ctimeMs) > SETTLED_MS;
  await options.reserve(Number(size));
  const buffer = Buffer.allocUnsafeSlow(Number(size));
  const hash = options.skipsHash ? undefined : createHash("sha256");
  let length = 0;
  while (length < buffer.length) {
    options.signal.throwIfAborted();
    const { bytesRead } = await handle.read(buffer, length, Math.min(CHUNK_BYTES, buffer.length - length), length);
    if (bytesRead === 0) break;
    hash?.update(buffer.subarray(length, length + bytesRead));
    length += bytesRead;
  }
  const bytes = length === buffer.length ? buffer : new Uint8Array(buffer.subarray(0, length));
  return { bytes, hash: hash?.digest("base64url") ?? "", stamp: isSettled ? stamp : undefined };
}

/** The system's own message has the absolute path. */
function withoutPath(error: unknown, name: string): unknown {
  const { syscall, code } = error as NodeJS.ErrnoException;
  if (!syscall) return error;
  return new RequestError("source_failed", `${quote(name)} cannot be read (${code}). Check the server's files.`);
}
