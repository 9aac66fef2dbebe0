/** What a caller is told when the pool cannot finish a request. */
import { RequestError } from "../scene/errors.js";
import type { RunOptions } from "./renderer.js";

export function closed(): RequestError {
  return new RequestError("overloaded", "The server is stopping. Try again.");
}

export function heapRanOut(): RequestError {
  const cause = "its JavaScript heap reached Node's limit (--max-old-space-size), or the system refused it more";
  return new RequestError("limit_exceeded", `The worker ran out of memory: ${cause}. Send a simpler model.`);
}

export function tooLate({ ms, setting }: NonNullable<RunOptions["deadline"]>): RequestError {
  const detail = `The answer was not ready within ${ms} ms (${setting}). Ask for fewer pixels, samples or triangles.`;
  return new RequestError("deadline_exceeded", detail);
}

/** A buffer that the system refused is no bug. V8 gives that error no code, so it is known by its message. */
export function explainFault(fault: unknown): unknown {
  if (!(fault instanceof RangeError) || fault.message !== "Array buffer allocation failed") return fault;
  const cause = "The system refused the memory for a buffer: it has too little left, or limits this process (ulimit).";
  return new RequestError("limit_exceeded", `${cause} Send a smaller model, or ask for fewer pixels.`);
}
