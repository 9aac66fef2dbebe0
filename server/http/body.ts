import { IncomingMessage } from "node:http";
import type { Readable } from "node:stream";
import { free } from "../pool/free.js";
import { RequestError } from "../scene/errors.js";

/** Content-Length is reserved only once this fraction of it has arrived, so a false one wastes little memory. */
const TRUSTED_FRACTION = 1 / 16;

/** An upload that brings fewer bytes than this in `stallMs` has stalled. */
const MIN_PROGRESS_BYTES = 16 * 1024;

export interface UploadLimit {
  bytes: number;
  /** Named in the error. */
  setting: string;
}

declare module "fastify" {
  interface FastifyContextConfig {
    /** For a route that takes less than the others. */
    uploadLimit?: UploadLimit;
  }
}

export interface BodyOptions {
  declaredLength?: number;
  limit: UploadLimit;
  stallMs: number;
  /** Told of bytes that are about to be held. It may throw, or give a promise of room. */
  reserve(bytes: number): Promise<void> | undefined;
  allocate(length: number): Buffer;
}

/** Gathers a body, copying each byte once, into a buffer of its own that can be moved to a worker. */
export function readBody(stream: Readable, options: BodyOptions): Promise<Uint8Array> {
  const { limit, stallMs } = options;
  return new Promise((resolve, reject) => {
    const collector = new BodyCollector(options, stream instanceof IncomingMessage ? freeChunk : () => {});
    let lengthAtProgress = 0;
    let waiting: Promise<void> | undefined;
    let hasFailed = false;
    // Time spent waiting for memory does not count as a stall.
    const stall = setTimeout(() => waiting || fail(new StalledUpload(stallMs)), stallMs);
    const fail = (error: unknown): void => {
      hasFailed = true;
      // Discard the rest of the body. Closing the socket could lose the answer before the caller reads it.
      stream.off("data", onData).off("end", onEnd).resume();
      clearTimeout(stall);
      collector.discard();
      reject(error);
    };
    const finish = async (): Promise<void> => {
      await waiting;
      clearTimeout(stall);
      if (!hasFailed) resolve(collector.finish());
    };
    const onEnd = (): void => void finish().catch(fail);
    const waitFor = async (room: Promise<void>): Promise<void> => {
      stream.pause();
      await room;
      waiting = undefined;
      if (!hasFailed) stall.refresh();
      stream.resume();
    };
    const onData = (chunk: Buffer): void => {
      try {
        if (collector.length + chunk.length > limit.bytes) throw tooLarge(limit);
        const room = collector.add(chunk);
        if (room) waiting = waitFor(room).catch(fail);
        if (collector.length - lengthAtProgress < MIN_PROGRESS_BYTES) return;
        lengthAtProgress = collector.length;
        stall.refresh();
      } catch (error) {
        fail(error);
      }
    };
    stream.on("data", onData).on("end", onEnd);
    stream.on("error", () => fail(new RequestError("invalid_request", "The upload broke off. Send it again.")));
  });
}

export class StalledUpload extends RequestError {
  constructor(stallMs: number) {
    const rate = `under ${MIN_PROGRESS_BYTES} bytes came in ${stallMs} ms (SHADELINE_STALL_MS)`;
    super("invalid_request", `The upload stalled: ${rate}. Check Content-Length, and send it again.`);
  }
}

export function tooLarge({ bytes, setting }: UploadLimit): RequestError {
  const detail = `The upload is over the limit of ${bytes} bytes (${setting}). Send a smaller file.`;
  return new RequestError("limit_exceeded", detail);
}

/** Node gives each chunk of a request a buffer of its own. Left to V8, they cause a full collection every 14 MB or so. */
function freeChunk({ buffer, length }: Buffer): void {
  if (buffer instanceof ArrayBuffer && buffer.byteLength === length) free(buffer);
}

class BodyCollector {
  length = 0;
  private early: Buffer[] = [];
  private isTrusted = false;
  private whole?: Buffer;

  constructor(
    private readonly options: BodyOptions,
    private readonly release: (chunk: Buffer) => void,
  ) {}

  /** No more may be added until the promise, if there is one, has settled. */
  add(chunk: Buffer): Promise<void> | undefined {
    const { declaredLength, reserve } = this.options;
    if (this.isTrusted) this.whole ??= this.gather(declaredLength as number);
    const offset = this.length;
    this.length += chunk.length;
    if (this.whole) return void this.move(chunk, this.whole, offset);
    this.early.push(chunk);
    this.isTrusted = declaredLength !== undefined && this.length >= declaredLength * TRUSTED_FRACTION;
    return reserve((this.isTrusted ? (declaredLength as number) : this.length) - offset);
  }

  /** Frees the bytes now, since the stream refers to this object for as long as the connection lasts. */
  discard(): void {
    for (const chunk of this.early.splice(0)) this.release(chunk);
    if (this.whole) free(this.whole.buffer as ArrayBuffer);
    this.whole = undefined;
  }

  finish(): Uint8Array {
    const body = (this.whole ?? this.gather(this.length)).subarray(0, this.length);
    this.whole = undefined;
    return body;
  }

  private gather(size: number): Buffer {
    const buffer = this.options.allocate(size);
    let offset = 0;
    for (const chunk of this.early.splice(0)) offset += this.move(chunk, buffer, offset);
    return buffer;
  }

  private move(chunk: Buffer, target: Buffer, offset: number): number {
    const length = chunk.copy(target, offset);
    this.release(chunk);
    return length;
  }
}
