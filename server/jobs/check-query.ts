import { z } from "zod";
import { applyQuery, type Query } from "../request/query.js";
import { isJsonObject, type JsonObject } from "../scene/json.js";
import type { Limits } from "../scene/limits.js";
import { parseScene } from "../scene/parse.js";
import { sceneSchema } from "../scene/schema.js";

const FIELDS = new Map<string, z.ZodType>(Object.entries(sceneSchema.in.shape));

/** Refuses the options that are wrong whatever the body holds. The rest are checked when the job runs. */
export function checkQuery(query: Query, limits: Limits): void {
  const options: JsonObject = {};
  applyQuery(options, query);
  const wrong = Object.entries(options).filter(([name, value]) => {
    const field = FIELDS.get(name);
    // The body or the defaults may hold the rest of an object.
    return !field || (!isJsonObject(value) && !z.safeParse(field, value).success);
  });
  if (wrong.length > 0) parseScene(Object.fromEntries(wrong), limits);
}
