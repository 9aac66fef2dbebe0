/** An operator's default options, which a request's own override. */

import { fieldError, RequestError } from "../scene/errors.js";
import { isJsonObject, type JsonObject } from "../scene/json.js";
import type { Limits } from "../scene/limits.js";
import { parseScene } from "../scene/parse.js";
import type { Scene } from "../scene/schema.js";
import { mergeOptions } from "./query.js";

export function checkDefaults(defaults: unknown, limits: Limits): JsonObject {
  if (!isJsonObject(defaults)) throw new RequestError("invalid_request", "It is not an object.");
  const content = ["objects", "file"].find((key) => Object.hasOwn(defaults, key));
  if (content) throw fieldError(content, "Only a request can say what is drawn.");
  parseScene(defaults, limits);
  return defaults;
}

/** A default that does not go with the request, such as an azimuth with a placed camera, is left out. */
export function parseOverDefaults(own: JsonObject, defaults: JsonObject, limits: Limits): Scene {
  const { objects, ...options } = own;
  // One side given alone sets both, so the two count as one option.
  const hasSize = own.width !== undefined || own.height !== undefined;
  const { width, height, ...unsized } = defaults;
  const offered = hasSize ? unsized : defaults;
  const fits = (under: JsonObject): boolean => isValid(mergeOptions(options, under), limits);
  const taken = fits(offered) ? offered : pick(offered, fits);
  return parseScene(mergeOptions(own, taken), limits, own);
}

/** Takes each entry in turn if the result stays valid. An object that is not valid as a whole is tried key by key. */
function pick(offered: JsonObject, fits: (taken: JsonObject) => boolean): JsonObject {
  let taken: JsonObject = {};
  for (const [key, value] of Object.entries(offered)) {
    const withValue = (part: unknown): JsonObject => ({ ...taken, [key]: part });
    const part = fits(withValue(value)) || !isJsonObject(value) ? value : pick(value, (keys) => fits(withValue(keys)));
    const isEmptied = part !== value && Object.keys(part as JsonObject).length === 0;
    if (!isEmptied && fits(withValue(part))) taken = withValue(part);
  }
  return taken;
}

function isValid(options: JsonObject, limits: Limits): boolean {
  try {
    parseScene(options, limits);
    return true;
  } catch (error) {
    if (error instanceof RequestError) return false;
    throw error;
  }
}
