/** Large values are lists of chunks, so that no command holds up Redis or this thread. */
import type { Redis } from "ioredis";
import { slices } from "../slices.js";
import { LEASE_MS } from "./layout.js";
import { append } from "./scripts.js";

/** The list expires after `LEASE_MS`. An empty value is written as one empty chunk. */
export async function writeChunks(redis: Redis, key: string, bytes: Uint8Array): Promise<void> {
  for (const chunk of bytes.length > 0 ? slices(bytes) : [Buffer.alloc(0)]) await append(redis, key, chunk, LEASE_MS);
}

/** Gives nothing unless all `size` bytes are there. */
export async function readChunks(redis: Redis, key: string, size: number): Promise<Uint8Array | undefined> {
  const bytes = Buffer.allocUnsafeSlow(size);
  for (let index = 0, at = 0; index === 0 || at < size; index++) {
    const chunk = await redis.lindexBuffer(key, index);
    if (!chunk) return undefined;
    at += chunk.copy(bytes, at);
  }
  return bytes;
}

/** Deletes the list without waiting. If this fails, the key expires anyway. */
export function dropChunks(redis: Redis, key: string): void {
  redis.unlink(key).catch(() => {});
}
