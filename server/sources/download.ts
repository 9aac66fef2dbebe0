/** Takes the body of an origin's answer. */
import { createHash } from "node:crypto";
import { pipeline, type Readable, type Transform } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import type { Dispatcher } from "undici";
import type { Content, ReadOptions } from "./store.js";

/** Storage services send a file as it was uploaded, whatever was asked for. */
const DECODERS = new Map<string, () => Transform>([
  ["gzip", createUnzip],
  ["x-gzip", createUnzip],
  ["deflate", createUnzip],
  ["br", createBrotliDecompress],
]);
const CHUNKS_A_TURN = 64;

/** Bytes are counted as they are once decoded. */
export async function download({ headers, body }: Dispatcher.ResponseData, options: ReadOptions): Promise<Content> {
  const encoding = String(headers["content-encoding"] || "identity").toLowerCase();
  if (encoding === "identity") return collect(body, Number(headers["content-length"]), options);
  const decoder = DECODERS.get(encoding)?.();
  if (!decoder) throw Object.assign(new Error(), { code: "an unknown Content-Encoding" });
  // A failure of either stream ends the reading of the decoder.
  pipeline(body, decoder, () => {});
  return collect(decoder, Number.NaN, options);
}

/** The HTTP client fails a body that is not of its declared length. */
async function collect(stream: Readable, declared: number, { reserve }: ReadOptions): Promise<Content> {
  if (declared >= 0) reserve(declared);
  const whole = declared >= 0 ? Buffer.allocUnsafeSlow(declared) : undefined;
  const hash = createHash("sha256");
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    if (whole) chunk.copy(whole, length);
    else {
      reserve(chunk.length);
      chunks.push(chunk);
    }
    hash.update(chunk);
    length += chunk.length;
  }
  return { bytes: whole?.subarray(0, length) ?? (await join(chunks, length)), hash: hash.digest("base64url") };
}

async function join(chunks: Buffer[], length: number): Promise<Buffer> {
  const whole = Buffer.allocUnsafeSlow(length);
  let offset = 0;
  for (const [index, chunk] of chunks.entries()) {
    offset += chunk.copy(whole, offset);
    if (index % CHUNKS_A_TURN === CHUNKS_A_TURN - 1) await nextTurn();
  }
  return whole;
}
