import { workerData } from "piscina";
import { useCore } from "../render/core.js";
import { render } from "../render/index.js";
import { inspect } from "../render/inspect.js";
import { RequestError } from "../scene/errors.js";
import type { Outcome, Task, WorkerData } from "./messages.js";

const { core, limits }: WorkerData = workerData;
useCore(core);

// A worker takes no task until this module has loaded, so no caller pays for a first render.
const WARM_UP_SCENE = { width: 128, objects: [{ geometry: { type: "torus" } }] };
await render({ body: Buffer.from(JSON.stringify(WARM_UP_SCENE)) });

/** Does nothing: that it answers shows that the worker is warm. */
export function ping(): void {}

export default async function run({ kind, request }: Task): Promise<Outcome> {
  try {
    return { result: await { render, inspect }[kind](request, limits) };
  } catch (error) {
    if (error instanceof RequestError) return { problem: error.toProblem() };
    throw error;
  }
}
