import { setImmediate as yieldToEventLoop } from "node:timers/promises";

/** Small enough not to block the thread, and to pass Redis's lowest possible limits on a value and a query. */
export const SLICE_BYTES = 512 * 1024;

export function* slices(bytes: Uint8Array): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    yield Buffer.from(bytes.buffer, bytes.byteOffset + at, Math.min(SLICE_BYTES, bytes.length - at));
  }
}

/** A copy in a buffer of its own, made without holding up other requests. */
export async function copyOf(bytes: Uint8Array): Promise<Uint8Array> {
  const copy = Buffer.allocUnsafeSlow(bytes.length);
  let at = 0;
  for (const slice of slices(bytes)) {
    if (at > 0) await yieldToEventLoop();
    at += slice.copy(copy, at);
  }
  return copy;
}
