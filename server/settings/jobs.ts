import { type Env, MAX_INT32 } from "./env.js";
import { type RedisSettings, readRedisSettings } from "./redis.js";

export interface JobSettings extends RedisSettings {
  /** Where a worker process answers probes. */
  workerPort?: number;
  /** Jobs that this process draws at once. A server and a worker process each have their own default. */
  concurrency?: number;
  deadlineMs: number;
  /** How long a job may stay queued. */
  waitMs: number;
  /** How long a finished job is kept. */
  keepMs: number;
  /** Queued and running together. */
  maxUnfinished: number;
  /** Inputs and pictures together. */
  storeBytes: number;
  maxUploadBytes: number;
}

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const MAX_CONCURRENCY = 1024;
const MIN_STORE_BYTES = 2 ** 16;

/** `maxUploadBytes` is the limit of the other routes. */
export function readJobSettings(env: Env, maxUploadBytes: number): JobSettings {
  const redis = readRedisSettings(env);
  const storeBytes = env.bytes("SHADELINE_JOB_STORE_BYTES", 2 ** 30, MIN_STORE_BYTES);
  const uploadCeiling = Math.min(maxUploadBytes, Math.floor(storeBytes / 2));
  const concurrency = "SHADELINE_JOB_CONCURRENCY";
  const port = "SHADELINE_WORKER_PORT";
  return {
    ...redis,
    workerPort: env.text(port) ? env.integer(port, 0, 0, 65535) : undefined,
    // Without Redis, no other process could take the jobs.
    concurrency: env.text(concurrency)
      ? env.integer(concurrency, 1, redis.redisUrl ? 0 : 1, MAX_CONCURRENCY)
      : undefined,
    deadlineMs: env.integer("SHADELINE_JOB_DEADLINE_MS", 10 * MINUTE_MS, 1, MAX_INT32),
    waitMs: env.integer("SHADELINE_JOB_WAIT_MS", 24 * HOUR_MS, 1, MAX_INT32),
    keepMs: env.integer("SHADELINE_JOB_KEEP_MS", HOUR_MS, 1, MAX_INT32),
    maxUnfinished: env.integer("SHADELINE_MAX_JOBS", 10_000, 1, MAX_INT32),
    storeBytes,
    maxUploadBytes: env.bytes("SHADELINE_JOB_MAX_UPLOAD_BYTES", uploadCeiling, 1, uploadCeiling),
  };
}
