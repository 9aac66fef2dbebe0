import type { Env } from "./env.js";

export interface JobSettings {
  redisUrl?: string;
}

export function readJobSettings(env: Env): JobSettings {
  return { redisUrl: env.text("REDIS_URL") };
}
