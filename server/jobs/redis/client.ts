/** Makes ioredis clients that find their way back to the primary, whatever became of their connection. */
import { isIP } from "node:net";
import type { ConnectionOptions } from "node:tls";
import { Redis, type RedisOptions } from "ioredis";
import { parseRedisUrl, type RedisSettings } from "../../settings/redis.js";
import { isFailedSelect, isFromReplica } from "./errors.js";

/** A Redis that owes an answer and says nothing for this long counts as down. */
export const SILENCE_MS = 1500;
export const CONNECT_MS = 5000;
/** The least time between two attempts to connect. */
export const RECONNECT_MS = 500;
/** How long BullMQ's worker may block while it waits for a job. */
export const BLOCK_SECONDS = 2;

/** Its commands fail while Redis is down. */
export function createStoreClient(url: string, settings: RedisSettings): Redis {
  return createClient({
    ...addressOptions(url, settings),
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    socketTimeout: SILENCE_MS,
  });
}

/** Its commands wait for Redis to come back, as BullMQ's worker needs. */
export function createWorkerClient(url: string, settings: RedisSettings): Redis {
  const socketTimeout = BLOCK_SECONDS * 1000 + SILENCE_MS;
  return createClient({ ...addressOptions(url, settings), maxRetriesPerRequest: null, socketTimeout });
}

type ClientOptions = Omit<RedisOptions, "replyMapping">;

function createClient(options: ClientOptions): Redis {
  let lastAttempt = 0;
  const redis = new Redis({
    ...options,
    connectTimeout: CONNECT_MS,
    disconnectTimeout: 0,
    retryStrategy: () => Math.max(0, lastAttempt + RECONNECT_MS - performance.now()),
    // A new connection looks up the host, or asks the sentinels, again.
    reconnectOnError: isFromReplica,
    // The check needs INFO, which an ACL may forbid. A Redis that is still loading answers with errors instead.
    enableReadyCheck: false,
  });
  redis.on("connecting", () => {
    lastAttempt = performance.now();
  });
  // ioredis would report the error and carry on in database 0.
  redis.on("error", (error) => isFailedSelect(error) && redis.stream.destroy());
  // BullMQ makes its blocking connection this way, and it needs the same listeners.
  redis.duplicate = ((override?: ClientOptions) => createClient({ ...options, ...override })) as Redis["duplicate"];
  return redis;
}

function addressOptions(url: string, { sentinelUsername, sentinelPassword }: RedisSettings): ClientOptions {
  const { hosts, primaryName, isTls, ...login } = parseRedisUrl(url);
  if (primaryName === undefined) return { ...login, ...hosts[0], tls: isTls ? serverName(hosts[0].host) : undefined };
  return {
    ...login,
    ...(isTls && { tls: {}, sentinelTLS: {}, enableTLSForSentinelMode: true, natMap: withServerName }),
    name: primaryName,
    sentinels: hosts,
    sentinelUsername,
    sentinelPassword,
    sentinelCommandTimeout: SILENCE_MS,
    sentinelRetryStrategy: () => RECONNECT_MS,
    sentinelReconnectStrategy: () => RECONNECT_MS,
    // The old primary may take writes for several seconds more, so leave it as soon as a sentinel announces the new.
    failoverDetector: true,
  };
}

/** Node sends no server name (SNI) unless told to, and TLS does not allow an IP address as one. */
function serverName(host: string): ConnectionOptions {
  return isIP(host) ? {} : { servername: host };
}

/** ioredis passes the result to `tls.connect`, for the `host:port` that a sentinel gave. */
function withServerName(address: string): { host: string; port: number } {
  const colon = address.lastIndexOf(":");
  const host = address.slice(0, colon);
  return { ...serverName(host), host, port: Number(address.slice(colon + 1)) };
}
