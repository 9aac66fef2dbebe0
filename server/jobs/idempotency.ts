import { createHash } from "node:crypto";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { findBoundary } from "../request/multipart.js";
import { SLICE_BYTES } from "./slices.js";
import type { JobRequest } from "./store.js";

/** Hashing a piece takes at least as long as hashing this many bytes. */
const MIN_PIECE_COST = 1024;

/** The same key from two callers names two jobs. */
export function scopeKey(caller: string, key: string): string {
  return createHash("sha256")
    .update(JSON.stringify([caller, key]))
    .digest("hex");
}

/** Leaves out the order of the options, and a form's boundary, which a client picks anew each time that it sends. */
export async function fingerprintOf({ body, query }: JobRequest): Promise<string> {
  const options = Object.entries(query).sort(([a], [b]) => (a < b ? -1 : 1));
  const hash = createHash("sha256").update(JSON.stringify(options));
  let cost = 0;
  for (const piece of piecesOf(body)) {
    hash.update(piece);
    cost += piece.length + MIN_PIECE_COST;
    if (cost < SLICE_BYTES) continue;
    cost = 0;
    await yieldToEventLoop();
  }
  return hash.digest("hex");
}

function* piecesOf(body: Uint8Array): Generator<Uint8Array> {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  const boundary = findBoundary(body);
  const delimiter = boundary === undefined ? undefined : Buffer.from(`--${boundary}`, "latin1");
  for (let at = 0; at < bytes.length; ) {
    const found = delimiter ? bytes.subarray(at, at + SLICE_BYTES + delimiter.length).indexOf(delimiter) : -1;
    // Keep the delimiter's two dashes, so that the hash still shows where the parts divide.
    yield bytes.subarray(at, at + (found < 0 ? SLICE_BYTES : found + 2));
    at += delimiter && found >= 0 ? found + delimiter.length : SLICE_BYTES;
  }
}
