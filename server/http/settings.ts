import { constants } from "node:buffer";
import { availableParallelism } from "node:os";
import type { PoolSettings } from "../pool/pool.js";
import { quote } from "../scene/errors.js";
import { DEFAULT_LIMITS, MAX_SIDE } from "../scene/limits.js";

export interface Settings extends PoolSettings {
  host: string;
  port: number;
}

const QUEUE_PER_WORKER = 32;
const MAX_WORKERS = 1024;
/** The longest delay of a timer, and the most that the core can count. */
const MAX_INT32 = 2 ** 31 - 1;

/** Throws an error that names the variable, if one is not valid. An empty variable counts as unset. */
export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const integer = (name: string, fallback: number, min: number, max: number): number => {
    const text = env[name]?.trim();
    if (!text) return fallback;
    const value = Number(text);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    throw new Error(`${name} must be a whole number from ${min} to ${max}, not ${quote(text)}.`);
  };
  const workers = integer("SHADELINE_WORKERS", availableParallelism(), 1, MAX_WORKERS);
  return {
    host: env.HOST?.trim() || "127.0.0.1",
    port: integer("PORT", 3000, 0, 65535),
    workers,
    maxQueue: integer("SHADELINE_MAX_QUEUE", QUEUE_PER_WORKER * workers, 0, MAX_INT32),
    deadlineMs: integer("SHADELINE_DEADLINE_MS", 30_000, 1, MAX_INT32),
    limits: {
      maxUploadBytes: integer("SHADELINE_MAX_UPLOAD_BYTES", DEFAULT_LIMITS.maxUploadBytes, 1, constants.MAX_LENGTH),
      maxTriangles: integer("SHADELINE_MAX_TRIANGLES", DEFAULT_LIMITS.maxTriangles, 1, MAX_INT32),
      maxPixels: integer("SHADELINE_MAX_PIXELS", DEFAULT_LIMITS.maxPixels, 1, MAX_SIDE ** 2),
    },
  };
}
