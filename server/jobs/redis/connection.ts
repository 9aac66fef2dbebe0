import { once } from "node:events";
import { Redis, type RedisOptions } from "ioredis";
import type { Logger } from "pino";
import { RequestError } from "../../scene/errors.js";

/** A Redis that owes an answer and says nothing for this long counts as down. */
export const SILENCE_MS = 1500;
const RECONNECT_MS = 500;
const COMPLAINT_INTERVAL_MS = 60_000;

const COMMON = { retryStrategy: () => RECONNECT_MS, disconnectTimeout: 0 } satisfies RedisOptions;

export type Complain = (error: Error) => void;

/** Logs at most once a minute, and only the message: ioredis hangs a failed command on its error, password and all. */
export function complainer(log: Logger): Complain {
  let last = Number.NEGATIVE_INFINITY;
  return (error) => {
    if (performance.now() - last < COMPLAINT_INTERVAL_MS) return;
    last = performance.now();
    log.error({ cause: error.message || (error as NodeJS.ErrnoException).code }, "Jobs cannot use Redis");
  };
}

/** Its commands fail while Redis is down. Resolves after the first try, whatever came of it. */
export async function connectImpatiently(url: string, log: Logger, complain: Complain): Promise<Redis> {
  const redis = new Redis(url, {
    ...COMMON,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    socketTimeout: SILENCE_MS,
  });
  redis.on("error", complain).on("ready", () => log.info("Connected to Redis"));
  await once(redis, "ready", { signal: AbortSignal.timeout(SILENCE_MS) }).catch(() => {});
  return redis;
}

/** Its commands wait for Redis to come back, as BullMQ's worker needs. */
export function connectPatiently(url: string, complain: Complain): Redis {
  return new Redis(url, { ...COMMON, maxRetriesPerRequest: null }).on("error", complain);
}

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && /\bOOM\b/.test(error.message);
}

export function redisFull(): RequestError {
  const detail = "Redis has no room for this job (maxmemory). Delete the jobs whose pictures you have, or try later.";
  return new RequestError("overloaded", detail);
}

export function redisDown(): RequestError {
  const detail = "Jobs are kept in Redis (REDIS_URL), which cannot be used now. Try again shortly, or use /render.";
  return new RequestError("overloaded", detail);
}
