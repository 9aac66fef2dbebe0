import { parentPort } from "node:worker_threads";
import { move, transferableSymbol, valueSymbol, workerData } from "piscina";
import { listReferences } from "../formats/index.js";
import { usefulThreadCount } from "../render/bands.js";
import { ModelCache } from "../render/cache/index.js";
import { useCore, withCore } from "../render/core.js";
import { encodingBytes, stopEncodingAt } from "../render/encode.js";
import { renderChecked } from "../render/index.js";
import { inspect as inspectRequest } from "../render/inspect.js";
import type { Picture } from "../render/picture.js";
import { createSharedFramebuffer, HelperRenderer, PrimaryRenderer, sharedBytes } from "../render/shared-bands.js";
import { type RenderRequest, readRequest } from "../request/index.js";
import { mapLoaded, UrlsNotLoaded } from "../request/loaded.js";
import { RequestError } from "../scene/errors.js";
import { claimMemory } from "../scene/memory.js";
import { isWorthKeeping } from "./body-buffers.js";
import {
  type HelpMessage,
  inputBytes,
  inputsOf,
  type Outcome,
  type TaskBudget,
  type Tasks,
  type WorkerData,
} from "./messages.js";
import { reportProgress } from "./progress.js";
import { warmUp } from "./warm-up.js";
import { RestartNeeded, WorkerMemory } from "./worker-memory.js";

const { core, limits, clearChannel, modelCacheBytes }: WorkerData = workerData;
useCore(core);

// A worker takes no task until this module has loaded, so no caller pays for a first render.
await warmUp();
const pathPixelBytes = await withCore((instance) => instance.pathPixelBytes());
const cache = modelCacheBytes > 0 ? new ModelCache(modelCacheBytes) : undefined;
const memory = new WorkerMemory(clearChannel, cache);

/** Does nothing: that it answers shows that the worker is warm. */
export function ping(): void {}

export const render = task<"render">(async ({ request, minSharedMs }, serial) => {
  const start = performance.now();
  const checked = await readRequest(request, limits);
  const { scene } = checked;
  claimMemory(encodingBytes(scene));
  const onProgress = reportProgress(serial, scene);
  if (minSharedMs === undefined) return renderChecked(checked, limits, start, undefined, onProgress, cache);
  const primary = new PrimaryRenderer(scene, {
    minDrawMs: minSharedMs,
    createFramebuffer: () =>
      memory.tryToClaim(inputBytes(request) + sharedBytes(scene, pathPixelBytes))
        ? createSharedFramebuffer(scene, pathPixelBytes)
        : undefined,
    call(framebuffer, count) {
      const message: HelpMessage = { serial, helpWanted: { inputs: mapInputs(request, toShared), framebuffer, count } };
      parentPort?.postMessage(message);
    },
  });
  primary.callHelpers(usefulThreadCount(scene, request) - 1);
  return (await renderChecked(checked, limits, start, primary, onProgress, cache)) as Picture;
});

export const help = task<"help">(async ({ request, framebuffer }) => {
  const helper = new HelperRenderer(framebuffer);
  if (!helper.isWanted) return;
  // Some decoders refuse shared memory.
  const checked = await readRequest({ ...request, ...mapInputs(request, (bytes) => new Uint8Array(bytes)) }, limits);
  await renderChecked(checked, limits, performance.now(), helper, undefined, cache);
});

export const inspect = task<"inspect">(({ request }) => inspectRequest(request, limits));

export const scan = task<"scan">(
  async ({ request: { body }, isLibrary }) => ({ bytes: body, references: await listReferences(body, isLibrary) }),
  (result) => moving([result.bytes.buffer], { result }),
);

/** An error loses its class between threads, so a `RequestError` goes back as a value. */
function task<Name extends keyof Tasks>(
  work: (input: Tasks[Name]["input"], serial: number) => Promise<Tasks[Name]["result"]>,
  send: (result: Tasks[Name]["result"], body?: ArrayBufferLike) => Outcome<Tasks[Name]["result"]> = withSpare,
): (
  input: Tasks[Name]["input"] & { stopAt: number; taskBudget: TaskBudget },
) => Promise<Outcome<Tasks[Name]["result"]>> {
  return async (input) => {
    stopEncodingAt(input.stopAt);
    try {
      return send(
        await memory.run(input.taskBudget, () => work(input, input.taskBudget.serial)),
        input.request.body?.buffer,
      );
    } catch (error) {
      const { body, loaded }: RenderRequest = input.request;
      if (error instanceof RestartNeeded) {
        const buffers = inputsOf(input.request).map((bytes) => bytes.buffer);
        const movable = [...new Set(buffers)].filter((buffer) => buffer instanceof ArrayBuffer);
        return moving(movable, { restart: { body, loaded }, neededBytes: error.neededBytes });
      }
      if (error instanceof UrlsNotLoaded) return moving(body ? [body.buffer] : [], { wanted: error.wanted, body });
      return error instanceof RequestError ? { problem: error.toProblem() } : { fault: error };
    }
  };
}

/** Moves the body's buffer back with the result, for another upload, unless a cached model reads from it. */
function withSpare<Result>(result: Result, spare: ArrayBufferLike | undefined): Outcome<Result> {
  return isWorthKeeping(spare) && !cache?.holds(spare) ? moving([spare], { result, spare }) : { result };
}

function moving<Result>(buffers: ArrayBufferLike[], outcome: Outcome<Result>): Outcome<Result> {
  // Piscina sends the value of what `move` marks, which its types do not tell.
  return move({ [transferableSymbol]: buffers, [valueSymbol]: outcome } as never) as never;
}

function mapInputs(
  { body, loaded }: RenderRequest,
  change: (bytes: Uint8Array) => Uint8Array,
): Pick<RenderRequest, "body" | "loaded"> {
  return { body: body && change(body), loaded: mapLoaded(loaded, change) };
}

function toShared(bytes: Uint8Array): Uint8Array {
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}
