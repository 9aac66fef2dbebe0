/** What passes between the pool and its workers. */

import type { References } from "../files/references.js";
import type { SharedFramebuffer } from "../render/bands.js";
import type { Facts } from "../render/inspect.js";
import type { Picture } from "../render/picture.js";
import type { RenderRequest } from "../request/index.js";
import type { PendingUrls } from "../request/loaded.js";
import type { Problem } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import type { MemoryRequest, Verdict } from "./memory-budget.js";
import type { ProgressMessage } from "./progress.js";

export interface WorkerData {
  core: WebAssembly.Module;
  limits: Limits;
  /** The name of a BroadcastChannel. Any message on it tells the workers to give back the memory that they keep. */
  clearChannel: string;
  /** The size of each worker's cache of models, or 0 for none. */
  modelCacheBytes: number;
}

/** What a task is told about the memory budget. */
export interface TaskBudget extends Pick<MemoryRequest, "serial" | "uploadBytes" | "mayWait"> {
  limit: number;
  /** How much one worker may keep between tasks. */
  maxKeptBytes: number;
  /** Input that the budget does not already count as an upload. The task claims it when it starts. */
  inputBytes: number;
  /** After a restart, how much the earlier attempt needed. */
  expectedBytes: number;
}

export const VERDICTS: Verdict[] = ["granted", "restart", "overloaded"];

/** From a worker. It sleeps until `verdict` holds an index into `VERDICTS`. */
export type MemoryMessage = { threadId: number } & (
  | { memoryRequest: MemoryRequest; verdict: Int32Array }
  | { heldBytes: number }
);

export interface RenderTask {
  request: RenderRequest;
  /** The shortest drawing for which the worker may call helpers. Absent if it may call none. */
  minSharedMs?: number;
}

/** From a worker that goes on drawing, and could use help. */
export interface HelpMessage {
  serial: number;
  helpWanted: {
    /** The request's own, copied to shared memory. */
    inputs: Pick<RenderRequest, "body" | "loaded">;
    framebuffer: SharedFramebuffer;
    count: number;
  };
}

export type WorkerMessage = MemoryMessage | ProgressMessage | HelpMessage;

export interface Scanned {
  bytes: Uint8Array;
  references: References;
}

/** The worker's exports: what each takes and gives. */
export interface Tasks {
  render: { input: RenderTask; result: Picture };
  help: { input: { request: RenderRequest; framebuffer: SharedFramebuffer }; result: undefined };
  inspect: { input: { request: RenderRequest }; result: Facts };
  /** The file is the request's body, and comes back. */
  scan: { input: { request: { body: Uint8Array }; isLibrary: boolean }; result: Scanned };
}

/** `problem` is an error in the request, and `fault` is a bug of ours. The worker survives both. */
export type Outcome<Result> =
  | { result: Result; spare?: ArrayBuffer }
  | { wanted: PendingUrls; body?: Uint8Array }
  | { restart: Pick<RenderRequest, "body" | "loaded">; neededBytes: number }
  | { problem: Problem }
  | { fault: unknown };

/** The parts of a request that are moved between threads. */
export function inputsOf({ body, loaded }: RenderRequest): Uint8Array[] {
  return [...(body ? [body] : []), ...(loaded?.files ?? []).map(({ bytes }) => bytes)];
}

export function inputBytes(request: RenderRequest): number {
  return inputsOf(request).reduce((sum, bytes) => sum + bytes.length, 0);
}
