/** Shadeline inside a program, with no server. */

import { Semaphore } from "./parsing/semaphore.js";
import { ModelCache } from "./render/cache/index.js";
import { render as renderRequest } from "./render/index.js";
import { type Facts, inspect as inspectRequest } from "./render/inspect.js";
import type { Picture as AnyPicture } from "./render/picture.js";
import type { RenderRequest } from "./request/index.js";
import type { Limits } from "./scene/limits.js";
import { Env } from "./settings/env.js";
import { readModelCacheBytes, readRenderSettings } from "./settings/index.js";
import { type Input, type Options, toRequest } from "./sources/local/inputs.js";

export type { Facts } from "./render/inspect.js";
export type { Timing } from "./render/picture.js";
export { type ErrorCode, type FieldError, RequestError as ShadelineError } from "./scene/errors.js";
export type { Bytes, Input, NamedFiles, Options, Scene } from "./sources/local/inputs.js";

export interface Picture extends Omit<AnyPicture, "isModelCached"> {
  /** A `Uint8Array<ArrayBuffer>`, as `Blob` and `Response` need, spelled so that TypeScript before 5.7 reads it too. */
  bytes: ReturnType<Uint8Array["slice"]>;
}

/** One picture can be drawn while another is encoded. More at once would only hold more memory. */
const semaphore = new Semaphore(2);
let cache: ModelCache | undefined;

/**
 * Draws a model or a scene on the calling thread. Throws a `ShadelineError` when the input or an option is at fault.
 *
 * @example
 * const { bytes } = await render("part.stl", { width: 256 });
 */
export async function render(input: Input, options: Options = {}): Promise<Picture> {
  const draw = (request: RenderRequest, limits: Limits) => renderRequest(request, limits, undefined, currentCache());
  const { bytes, contentType, timing, warnings } = await run(draw, input, options);
  return { bytes: bytes as Picture["bytes"], contentType, timing, warnings };
}

/**
 * Says what a model or a scene holds, without drawing it.
 *
 * @example
 * const { triangles, bounds } = await inspect("part.3mf");
 */
export function inspect(input: Input, options: Options = {}): Promise<Facts> {
  return run(inspectRequest, input, options);
}

/** Like the other settings, the cache's size is read at every call. */
function currentCache(): ModelCache | undefined {
  const maxBytes = readModelCacheBytes(new Env(process.env), 1);
  if (cache?.maxBytes !== maxBytes) {
    cache?.clear();
    cache = maxBytes > 0 ? new ModelCache(maxBytes) : undefined;
  }
  return cache;
}

function run<Result>(
  work: (request: RenderRequest, limits: Limits) => Promise<Result>,
  input: Input,
  options: Options,
): Promise<Result> {
  return semaphore.run(async () => {
    const settings = readRenderSettings(process.env);
    return work(await toRequest(input, options, settings), settings.limits);
  });
}
