/** Takes the body of an origin's answer. */
import { createHash } from "node:crypto";
import { pipeline, type Readable, Transform } from "node:stream";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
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
/** Encodings that Node 20 cannot decompress. */
const UNSUPPORTED = ["zstd", "compress", "x-compress"];
const MAX_ENCODINGS = 4;
const CHUNKS_PER_YIELD = 64;

/** Bytes are counted as they are once decoded. */
export async function download({ headers, body }: Dispatcher.ResponseData, options: ReadOptions): Promise<Content> {
  const decoders = decodersFor(String(headers["content-encoding"] ?? ""));
  const last = decoders.at(-1);
  if (!last) return collect(body, Number(headers["content-length"]), options);
  // Count each decoder's output, or an inner one could expand without limit while the last emits nothing.
  const stages = decoders.flatMap((decoder) => (decoder === last ? [decoder] : [decoder, counter(options)]));
  // A failure of any stream ends the reading of the last.
  pipeline([body, ...stages], () => {});
  return collect(last, Number.NaN, options);
}

/** In the order to apply them. Names such as `identity`, `aws-chunked` and `UTF-8` compress nothing, and are skipped. */
function decodersFor(contentEncoding: string): Transform[] {
  const names = contentEncoding.toLowerCase().split(/[\s,]+/);
  const unsupported = names.find((name) => UNSUPPORTED.includes(name));
  if (unsupported) throw failure(`the unsupported Content-Encoding ${unsupported}`);
  const factories = names.flatMap((name) => DECODERS.get(name) ?? []);
  if (factories.length > MAX_ENCODINGS) throw failure(`over ${MAX_ENCODINGS} layers of Content-Encoding`);
  return factories.reverse().map((create) => create());
}

/** The caller reports an error by its code alone. */
function failure(code: string): Error {
  return Object.assign(new Error(code), { code });
}

function counter({ reserve }: ReadOptions): Transform {
  const count = async (chunk: Buffer): Promise<void> => reserve(chunk.length);
  return new Transform({ transform: (chunk, _, done) => void count(chunk).then(() => done(null, chunk), done) });
}

/** The HTTP client fails a body that is not of its declared length. */
async function collect(stream: Readable, declared: number, { reserve }: ReadOptions): Promise<Content> {
  if (declared >= 0) await reserve(declared);
  const whole = declared >= 0 ? Buffer.allocUnsafeSlow(declared) : undefined;
  const hash = createHash("sha256");
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    if (whole) chunk.copy(whole, length);
    else {
      await reserve(chunk.length);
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
    if (index % CHUNKS_PER_YIELD === CHUNKS_PER_YIELD - 1) await yieldToEventLoop();
  }
  return whole;
}
