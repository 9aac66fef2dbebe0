import { workerData } from "piscina";
import { useCore } from "../render/core.js";
import { renderChecked, render as renderRequest } from "../render/index.js";
import { inspect as inspectRequest } from "../render/inspect.js";
import { readRequest } from "../render/request.js";
import { createCanvas, Share, sharesWorthMaking } from "../render/share.js";
import { RequestError } from "../scene/errors.js";
import type { Outcome, Tasks, WorkerData } from "./messages.js";

const { core, limits }: WorkerData = workerData;
useCore(core);

// A worker takes no task until this module has loaded, so no caller pays for a first render.
const WARM_UP_SCENE = { width: 128, objects: [{ geometry: { type: "torus" } }] };
await renderRequest({ body: Buffer.from(JSON.stringify(WARM_UP_SCENE)) });

/** Does nothing: that it answers shows that the worker is warm. */
export function ping(): void {}

export const render = task<"render">(async ({ request, maySplit }) => {
  const start = performance.now();
  const checked = await readRequest(request, limits);
  const mostShares = maySplit ? sharesWorthMaking(checked.scene, request) : 1;
  if (mostShares < 2) return renderChecked(checked, limits, start);
  const body = request.body && toShared(request.body);
  return { body, canvas: createCanvas(checked.scene), mostShares, readMs: performance.now() - start };
});

export const share = task<"share">(async ({ request, canvas, readMs, isHelper }) => {
  const start = performance.now() - readMs;
  // Some decoders refuse shared memory.
  const body = request.body && new Uint8Array(request.body);
  return renderChecked(await readRequest({ ...request, body }, limits), limits, start, new Share(canvas, isHelper));
});

export const inspect = task<"inspect">(({ request }) => inspectRequest(request, limits));

/** An error loses its class between threads, so a `RequestError` goes back as a value. */
function task<Name extends keyof Tasks>(
  work: (input: Tasks[Name]["input"]) => Promise<Tasks[Name]["result"]>,
): (input: Tasks[Name]["input"]) => Promise<Outcome<Tasks[Name]["result"]>> {
  return async (input) => {
    try {
      return { result: await work(input) };
    } catch (error) {
      if (error instanceof RequestError) return { problem: error.toProblem() };
      throw error;
    }
  };
}

function toShared(bytes: Uint8Array): Uint8Array {
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}
