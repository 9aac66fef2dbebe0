import type { Env } from "./env.js";

export interface RedisHost {
  host: string;
  port: number;
}

/** What REDIS_URL says. */
export interface RedisAddress {
  /** One Redis, or the sentinels. */
  hosts: RedisHost[];
  /** The name under which the sentinels know the primary. Absent without Sentinel. */
  primaryName?: string;
  isTls: boolean;
  username: string;
  password: string;
  db: number;
}

export interface RedisSettings {
  /** May hold a password. */
  redisUrl?: string;
  /** For the sentinels themselves. The URL's are for Redis. */
  sentinelUsername?: string;
  sentinelPassword?: string;
}

const REDIS_PORT = 6379;
const SENTINEL_PORT = 26379;

/** `URL` takes only one host, so the list is split first. */
const URL_PARTS = /^(rediss?)(\+sentinel)?:\/\/([^/?#]*@)?([^/?#]+)(\/[^?#]*)?\??#?$/i;

export function readRedisSettings(env: Env): RedisSettings {
  const redisUrl = env.text("REDIS_URL");
  const sentinelUsername = env.text("SHADELINE_SENTINEL_USERNAME");
  const sentinelPassword = env.text("SHADELINE_SENTINEL_PASSWORD");
  const hasSentinels = redisUrl !== undefined && parseRedisUrl(redisUrl).primaryName !== undefined;
  if ((sentinelUsername || sentinelPassword) && !hasSentinels) {
    const name = sentinelPassword ? "SHADELINE_SENTINEL_PASSWORD" : "SHADELINE_SENTINEL_USERNAME";
    throw new Error(`${name} is set, but REDIS_URL does not begin with redis+sentinel:// or rediss+sentinel://.`);
  }
  return { redisUrl, sentinelUsername, sentinelPassword };
}

export function parseRedisUrl(text: string): RedisAddress {
  const address = tryParse(text);
  if (address) return address;
  // The text is not repeated, as it may hold a password.
  throw new Error(
    "REDIS_URL must look like redis://user:password@host:6379/0, or for Sentinel " +
      "redis+sentinel://user:password@host1:26379,host2:26379/mymaster/0, with rediss for TLS and no query. " +
      "Percent-encode any punctuation in the password.",
  );
}

function tryParse(text: string): RedisAddress | undefined {
  const [, scheme, sentinel, userinfo = "", hostList, path = ""] = URL_PARTS.exec(text) ?? [];
  const location = (sentinel ? /^\/(?<name>[^/]+)(\/(?<db>\d*))?$/ : /^(\/(?<db>\d*))?$/).exec(path)?.groups;
  if (!scheme || !location) return undefined;
  try {
    const urls = hostList.split(",").map((host) => new URL(`redis://${userinfo}${host}`));
    if (urls.some((url) => !url.hostname) || (urls.length > 1 && !sentinel)) return undefined;
    return {
      hosts: urls.map(({ hostname, port }) => ({
        host: hostname.replace(/^\[|\]$/g, ""),
        port: Number(port || (sentinel ? SENTINEL_PORT : REDIS_PORT)),
      })),
      primaryName: location.name && decodeURIComponent(location.name),
      isTls: scheme.toLowerCase() === "rediss",
      username: decodeURIComponent(urls[0].username),
      password: decodeURIComponent(urls[0].password),
      db: Number(location.db ?? 0),
    };
  } catch {
    return undefined;
  }
}
