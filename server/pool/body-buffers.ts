/** Keeps the buffers of large uploads between requests: filling fresh pages takes longer than receiving the bytes. */
import { LINGER_MS } from "../render/core.js";
import { free } from "./free.js";

const MIN_KEPT_BYTES = 1 << 20;
const MAX_KEPT_BYTES = 128 << 20;

export class BodyBuffers {
  private readonly lent = new WeakSet<ArrayBufferLike>();
  /** Oldest first. Together at most `MAX_KEPT_BYTES`, or else a single larger one. */
  private readonly spares: ArrayBuffer[] = [];
  private readonly idleTimer = setTimeout(() => this.clear(), LINGER_MS).unref();

  constructor(private readonly largestKept = Infinity) {}

  get keptBytes(): number {
    return this.spares.reduce((sum, spare) => sum + spare.byteLength, 0);
  }

  /** The bytes may be those of an earlier upload, so the caller must pass on only those that it wrote. */
  borrow(length: number): Buffer {
    const index = this.spares.findLastIndex(({ byteLength }) => byteLength >= length && byteLength <= 4 * length);
    const { buffer } = index < 0 ? Buffer.allocUnsafeSlow(length) : { buffer: this.spares.splice(index, 1)[0] };
    this.lent.add(buffer);
    return Buffer.from(buffer, 0, length);
  }

  /** The body's buffer, if it holds no other data, so that it can be moved to a worker. */
  movable(body: Uint8Array | undefined): ArrayBuffer[] {
    if (!(body?.buffer instanceof ArrayBuffer)) return [];
    return this.lent.has(body.buffer) || body.length === body.buffer.byteLength ? [body.buffer] : [];
  }

  /** For a body that has come back from a worker, and may be moved to another. */
  lendAgain(body: Uint8Array | undefined): void {
    if (body) this.lent.add(body.buffer);
  }

  keep(buffer: ArrayBuffer): void {
    if (buffer.byteLength > this.largestKept) {
      free(buffer);
      return;
    }
    this.spares.push(buffer);
    while (this.spares.length > 1 && this.keptBytes > MAX_KEPT_BYTES) free(this.spares.splice(0, 1)[0]);
    this.idleTimer.refresh();
  }

  clear(): void {
    this.spares.splice(0).forEach(free);
  }
}

export function isWorthKeeping(buffer: ArrayBufferLike | undefined): buffer is ArrayBuffer {
  return buffer instanceof ArrayBuffer && buffer.byteLength >= MIN_KEPT_BYTES;
}
