import type { Facts } from "../render/inspect.js";
import type { Picture } from "../render/picture.js";
import type { RenderRequest } from "../request/index.js";

export interface RunOptions {
  /** Aborted when nobody wants the answer any more. The work is stopped, and the call throws the signal's reason. */
  signal?: AbortSignal;
  /** In place of the pool's own. `setting` is named in the error. */
  deadline?: { ms: number; setting: string };
  /** Told how much of a picture has been drawn, from 0 to 1, each time that grows. */
  onProgress?(fraction: number): void;
  /** Told of bytes that are about to be loaded for the request. It may throw, or give a promise of room. */
  reserve?(bytes: number): void | Promise<void>;
}

/** A body that fills its ArrayBuffer is moved to a worker, and is empty afterwards. */
export interface Renderer {
  render(request: RenderRequest, options?: RunOptions): Promise<Picture>;
  inspect(request: RenderRequest, options?: RunOptions): Promise<Facts>;
}
