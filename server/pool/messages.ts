/** What passes between the pool and its workers. */
import type { Picture, RenderRequest } from "../render/index.js";
import type { Facts } from "../render/inspect.js";
import type { Problem } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";

export interface WorkerData {
  core: WebAssembly.Module;
  limits: Limits;
}

/** What each kind of task gives. */
export interface Results {
  render: Picture;
  inspect: Facts;
}

export interface Task<Kind extends keyof Results = keyof Results> {
  kind: Kind;
  request: RenderRequest;
}

export type Outcome<Kind extends keyof Results = keyof Results> = { result: Results[Kind] } | { problem: Problem };
