import { LRUCache } from "lru-cache";
import type { Picture } from "../../render/picture.js";
import type { FileInfo } from "../../sources/file-cache.js";

/** The fraction of the cache that holds `FileInfo` about source files. Pictures have the rest. */
const SOURCES_FRACTION = 1 / 16;
/** The approximate overhead of an entry's JavaScript objects. */
const ENTRY_BYTES = 512;

export interface Caches {
  /** By ETag. */
  pictures?: LRUCache<string, Picture>;
  /** By address. */
  sources?: LRUCache<string, FileInfo>;
}

export function createCaches(bytes: number): Caches {
  const forSources = Math.floor(bytes * SOURCES_FRACTION);
  return {
    pictures: bounded<Picture>(bytes - forSources, (each) => each.bytes.buffer.byteLength + textBytes(each.warnings)),
    sources: bounded<FileInfo>(forSources, textBytes),
  };
}

export function cachedBytes({ pictures, sources }: Caches): number {
  return (pictures?.calculatedSize ?? 0) + (sources?.calculatedSize ?? 0);
}

function bounded<Value extends object>(
  maxSize: number,
  sizeOf: (value: Value) => number,
): LRUCache<string, Value> | undefined {
  const sizeCalculation = (value: Value, key: string): number => ENTRY_BYTES + textBytes(key) + sizeOf(value);
  return maxSize > 0 ? new LRUCache({ maxSize, sizeCalculation }) : undefined;
}

function textBytes(value: unknown): number {
  return 2 * JSON.stringify(value).length;
}
