import { invalid, ShadelineError } from "./error.js";
import type { CallSettings } from "./types.js";

/** A longer timer would fire at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Deadline {
  /** Its reason is the error to throw. */
  signal: AbortSignal;
  msLeft(): number;
}

/** Runs `work` under a caller's signal and timeout, and leaves no timer or listener behind. */
export async function within<T>(call: CallSettings, work: (deadline: Deadline) => Promise<T>): Promise<T> {
  const { signal, timeoutMs = Number.POSITIVE_INFINITY } = call;
  if (!(timeoutMs > 0)) throw invalid("timeoutMs", `Expected milliseconds above 0, not ${timeoutMs}.`);
  const controller = new AbortController();
  const abort = (): void => controller.abort(abortError(signal?.reason));
  const expire = (): void =>
    controller.abort(new ShadelineError("timeout", `The call took over ${timeoutMs} ms (timeoutMs).`));
  const timer = timeoutMs <= LONGEST_TIMER_MS ? setTimeout(expire, timeoutMs) : undefined;
  const end = performance.now() + timeoutMs;
  if (signal?.aborted) abort();
  signal?.addEventListener("abort", abort);
  try {
    controller.signal.throwIfAborted();
    return await work({ signal: controller.signal, msLeft: () => end - performance.now() });
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

function abortError(cause: unknown): ShadelineError {
  if (cause instanceof ShadelineError) return cause;
  const isTimeout = (cause as Error | undefined)?.name === "TimeoutError";
  return isTimeout
    ? new ShadelineError("timeout", "The call's signal timed out.", { cause })
    : new ShadelineError("aborted", "The call was aborted.", { cause });
}

export function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal.reason);
    };
    const timer = setTimeout(() => {
      signal.removeEventListener("abort", abort);
      resolve();
    }, ms);
    signal.addEventListener("abort", abort, { once: true });
  });
}
