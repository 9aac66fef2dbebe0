/** What passes between the pool and its workers. */

import type { References } from "../formats/references.js";
import type { Picture, RenderRequest } from "../render/index.js";
import type { Facts } from "../render/inspect.js";
import type { Loaded, Wanted } from "../render/loaded.js";
import type { Canvas } from "../render/share.js";
import type { Problem } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";

export interface WorkerData {
  core: WebAssembly.Module;
  limits: Limits;
}

export interface RenderTask {
  request: RenderRequest;
  /** Whether other workers had nothing to do when the request came. */
  maySplit: boolean;
}

/** A worker's answer to a request that is better drawn by several. */
export interface Split {
  /** The request's body, in shared memory. */
  body?: Uint8Array;
  /** Likewise. */
  loaded?: Loaded;
  canvas: Canvas;
  mostShares: number;
  /** The time that it took to find this out. */
  readMs: number;
}

export interface ShareTask extends Omit<Split, "body" | "loaded" | "mostShares"> {
  request: RenderRequest;
  isHelper: boolean;
}

export interface Scanned {
  bytes: Uint8Array;
  references: References;
}

/** The worker's exports: what each takes and gives. */
export interface Tasks {
  render: { input: RenderTask; result: Picture | Split };
  share: { input: ShareTask; result: Picture | undefined };
  inspect: { input: { request: RenderRequest }; result: Facts };
  /** The file is the request's body, and comes back. */
  scan: { input: { request: { body: Uint8Array }; isLibrary: boolean }; result: Scanned };
}

/** A problem is the request's fault, and a fault is ours. Either way the worker lives on. */
export type Outcome<Result> =
  | { result: Result; spare?: ArrayBuffer }
  | { wanted: Wanted; body?: Uint8Array }
  | { problem: Problem }
  | { fault: unknown };
