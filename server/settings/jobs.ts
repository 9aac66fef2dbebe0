import { type Env, MAX_INT32 } from "./env.js";

export interface JobSettings {
  /** May hold a password. */
  redisUrl?: string;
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
  const redisUrl = readRedisUrl(env);
  const storeBytes = env.integer("SHADELINE_JOB_STORE_BYTES", 2 ** 30, MIN_STORE_BYTES);
  const mostUpload = Math.min(maxUploadBytes, Math.floor(storeBytes / 2));
  const concurrency = "SHADELINE_JOB_CONCURRENCY";
  return {
    redisUrl,
    // Without Redis, no other process could take the jobs.
    concurrency: env.text(concurrency) ? env.integer(concurrency, 1, redisUrl ? 0 : 1, MAX_CONCURRENCY) : undefined,
    deadlineMs: env.integer("SHADELINE_JOB_DEADLINE_MS", 10 * MINUTE_MS, 1, MAX_INT32),
    waitMs: env.integer("SHADELINE_JOB_WAIT_MS", 24 * HOUR_MS, 1, MAX_INT32),
    keepMs: env.integer("SHADELINE_JOB_KEEP_MS", HOUR_MS, 1, MAX_INT32),
    maxUnfinished: env.integer("SHADELINE_MAX_JOBS", 10_000, 1, MAX_INT32),
    storeBytes,
    maxUploadBytes: env.integer("SHADELINE_JOB_MAX_UPLOAD_BYTES", mostUpload, 1, mostUpload),
  };
}

function readRedisUrl(env: Env): string | undefined {
  const text = env.text("REDIS_URL");
  if (text === undefined) return undefined;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && isRedisUrl(url)) return url.href;
  // The text is not repeated, as it may hold a password.
  throw new Error(
    "REDIS_URL must look like redis://user:password@host:6379/0, or rediss:// for TLS, with no query. " +
      "Percent-encode any punctuation in the password.",
  );
}

function isRedisUrl({ protocol, hostname, pathname, search, hash, username, password }: URL): boolean {
  const isPlain = /^rediss?:$/.test(protocol) && hostname !== "" && /^(\/\d*)?$/.test(pathname) && !search && !hash;
  return isPlain && canDecode(username + password);
}

function canDecode(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}
