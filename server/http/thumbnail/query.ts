import { readOptions } from "../../request/index.js";
import type { Query } from "../../request/query.js";
import { fieldError } from "../../scene/errors.js";
import { isJsonObject } from "../../scene/json.js";
import type { Settings } from "../../settings/index.js";
import { checkExpiry } from "./signature.js";

/** What a URL asks to be drawn. */
export interface ThumbnailRequest {
  src: string;
  options: Query;
  /** The checked options with all defaults, so that two spellings of one picture are equal. */
  canonical: string;
  /** Files that the options name. */
  beside: string[];
}

/** A URL is short, so it is checked on this thread, before anything is loaded. */
export function readThumbnailRequest(query: Query, { defaults, limits }: Settings): ThumbnailRequest {
  const { src, sig, expires, ...options } = query;
  if (typeof src !== "string" || src === "") {
    throw fieldError("src", "Give the model's path or URL once, as in /thumbnail?src=parts/gear.stl.");
  }
  if (options.objects !== undefined)
    throw fieldError("objects", 'A thumbnail shows "src" alone. POST a scene to /render.');
  const scene = readOptions({}, { query: options, defaults }, limits);
  const panorama = typeof scene.environment === "object" ? scene.environment.file : undefined;
  const beside = [scene.material?.texture, panorama].filter((name) => name !== undefined);
  return { src, options, canonical: JSON.stringify(scene, inKeyOrder), beside };
}

function inKeyOrder(_: string, value: unknown): unknown {
  return isJsonObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}

/** In Unix seconds, and infinite for a URL that never expires. */
export function readExpiry(query: Query, isSigned: boolean): number {
  const unusable = isSigned ? undefined : ["sig", "expires"].find((key) => query[key] !== undefined);
  if (unusable)
    throw fieldError(unusable, "This server has no SHADELINE_SIGNING_KEY to check it with. Leave it out, or set one.");
  const { expires } = query;
  if (expires === undefined) return Number.POSITIVE_INFINITY;
  if (typeof expires !== "string" || !/^\d{1,11}$/.test(expires)) {
    throw fieldError("expires", "Expected one whole number of seconds since 1970, not of milliseconds.");
  }
  checkExpiry(Number(expires));
  return Number(expires);
}
