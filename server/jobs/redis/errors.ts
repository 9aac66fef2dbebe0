/** What Redis's failures mean, and how they are told to the caller and the operator. */
import type { Logger } from "pino";
import { RequestError } from "../../scene/errors.js";

const LOG_INTERVAL_MS = 60_000;

export type LogError = (error: Error) => void;

/** Logs at most once a minute, and only the message: ioredis attaches the failed command, with any password. */
export function throttledErrorLog(log: Logger): LogError {
  let last = Number.NEGATIVE_INFINITY;
  return (error) => {
    if (performance.now() - last < LOG_INTERVAL_MS) return;
    last = performance.now();
    log.error({ cause: error.message || (error as NodeJS.ErrnoException).code }, "Jobs cannot use Redis");
  };
}

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && /\bOOM\b/.test(error.message);
}

/** The server is a replica, as a primary becomes after a failover. */
export function isFromReplica(error: Error): boolean {
  return /\b(READONLY|MASTERDOWN)\b/.test(error.message);
}

/** Asking again will not help: the ACL forbids the command, or the server lacks it or rejects its arguments. */
export function isRefusal(error: unknown): boolean {
  return error instanceof Error && /^(NOPERM|ERR)\b/.test(error.message);
}

export function isFailedSelect(error: Error & { command?: { name: string } }): boolean {
  return error.command?.name === "select";
}

export function redisFull(): RequestError {
  const detail = "Redis has no room for this job (maxmemory). Delete the jobs whose pictures you have, or try later.";
  return new RequestError("overloaded", detail);
}

export function redisDown(): RequestError {
  const detail = "Jobs are kept in Redis (REDIS_URL), which cannot be used now. Try again shortly, or use /render.";
  return new RequestError("overloaded", detail);
}
