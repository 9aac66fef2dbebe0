import { IncomingMessage } from "node:http";
import type { Readable } from "node:stream";
import { free } from "../pool/free.js";
import { RequestError } from "../scene/errors.js";

/** A declared length is believed once this share of it has come, so a false one reserves little. */
const TRUSTED_SHARE = 1 / 16;

type Allocate = (length: number) => Buffer;

/** Gathers a body, copying each byte once, into a buffer of its own that can be moved to a worker. */
export function readBody(
  stream: Readable,
  declaredLength: number | undefined,
  limit: number,
  allocate: Allocate = Buffer.allocUnsafeSlow,
): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    if (declaredLength !== undefined && declaredLength > limit) return reject(tooLarge(limit));
    const collector = new Collector(allocate, stream instanceof IncomingMessage ? freeChunk : () => {}, declaredLength);
    const onEnd = () => resolve(collector.finish());
    const onData = (chunk: Buffer) => {
      if (collector.length + chunk.length <= limit) return collector.add(chunk);
      // The rest flows away unread. Closing the socket could lose the answer before the caller reads it.
      stream.off("data", onData).off("end", onEnd);
      reject(tooLarge(limit));
    };
    stream.on("data", onData).on("end", onEnd);
    stream.on("error", () => reject(new RequestError("invalid_request", "The upload broke off. Send it again.")));
  });
}

function tooLarge(limit: number): RequestError {
  const detail = `The upload is over the limit of ${limit} bytes (SHADELINE_MAX_UPLOAD_BYTES). Send a smaller file.`;
  return new RequestError("limit_exceeded", detail);
}

/** Node gives each chunk of a request a buffer of its own. Left to V8, they cause a full collection every 14 MB or so. */
function freeChunk({ buffer, length }: Buffer): void {
  if (buffer instanceof ArrayBuffer && buffer.byteLength === length) free(buffer);
}

class Collector {
  length = 0;
  private early: Buffer[] = [];
  private whole?: Buffer;

  constructor(
    private readonly allocate: Allocate,
    private readonly release: (chunk: Buffer) => void,
    private readonly declaredLength?: number,
  ) {}

  add(chunk: Buffer): void {
    const offset = this.length;
    this.length += chunk.length;
    if (this.whole) this.move(chunk, this.whole, offset);
    else this.early.push(chunk);
    if (!this.whole && this.declaredLength && this.length >= this.declaredLength * TRUSTED_SHARE) {
      this.whole = this.gather(this.declaredLength);
    }
  }

  finish(): Uint8Array {
    return (this.whole ?? this.gather(this.length)).subarray(0, this.length);
  }

  private gather(size: number): Buffer {
    const buffer = this.allocate(size);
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
