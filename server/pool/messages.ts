/** What passes between the pool and its workers. */
import type { Picture, RenderRequest } from "../render/index.js";
import type { Problem } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";

export interface WorkerData {
  core: WebAssembly.Module;
  limits: Limits;
}

export interface Task {
  request: RenderRequest;
}

export type Outcome = { picture: Picture } | { problem: Problem };
