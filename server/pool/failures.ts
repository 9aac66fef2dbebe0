/** What a caller is told when the pool cannot finish a request. */
import { RequestError } from "../scene/errors.js";
import type { Progress } from "./progress.js";
import type { RunOptions } from "./renderer.js";

export function closed(): RequestError {
  return new RequestError("overloaded", "The server is stopping. Try again.");
}

export function heapRanOut(): RequestError {
  const cause = "its JavaScript heap reached Node's limit (--max-old-space-size), or the system refused it more";
  return new RequestError("limit_exceeded", `The worker ran out of memory: ${cause}. Send a simpler model.`);
}

export function tooLate(
  { ms, setting }: NonNullable<RunOptions["deadline"]>,
  progress: Progress | undefined,
  couldBeJob: boolean,
): RequestError {
  const drawn = progress ? `: ${Math.round(100 * progress.fraction)}% of the picture was drawn` : "";
  const otherwise = couldBeJob ? ", or send it as a job (POST /jobs), which has longer" : "";
  const detail = `The answer was not ready within ${ms} ms (${setting})${drawn}. ${whatToLower(progress)}${otherwise}.`;
  return new RequestError("deadline_exceeded", detail);
}

function whatToLower(progress: Progress | undefined): string {
  if (!progress) return 'Lower "width" or "samples", or send fewer triangles';
  const { engine, samples, bounces, width, turntable } = progress.cost;
  const options = [
    samples > 1 && `"samples" (now ${samples})`,
    turntable && turntable.frames > 2 && `"turntable.frames" (now ${turntable.frames})`,
    engine === "raytrace" && bounces > 1 && `"bounces" (now ${bounces})`,
    `"width" (now ${width})`,
  ];
  return `Lower ${options.filter(Boolean).join(" or ")}`;
}

/** A buffer that the system refused is no bug. V8 gives that error no code, so it is known by its message. */
export function explainFault(fault: unknown): unknown {
  if (!(fault instanceof RangeError) || fault.message !== "Array buffer allocation failed") return fault;
  const cause = "The system refused the memory for a buffer: it has too little left, or limits this process (ulimit).";
  return new RequestError("limit_exceeded", `${cause} Send a smaller model, or ask for fewer pixels.`);
}
