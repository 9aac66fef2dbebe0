import type { Env } from "./env.js";

export interface SourceSettings {
  allowedOrigins: string[];
}

export function readSourceSettings(env: Env): SourceSettings {
  return { allowedOrigins: env.origins("SHADELINE_ALLOWED_ORIGINS") };
}
