import { accessSync, constants, statSync } from "node:fs";
import { resolve } from "node:path";
import container from "./container.cjs";
import { type Env, MAX_INT32 } from "./env.js";

export interface SourceSettings {
  /** Absolute. */
  filesRoot?: string;
  allowedOrigins: string[];
  /** For all the downloads of one request. */
  fetchTimeoutMs: number;
  signingKey?: string;
  cacheBytes: number;
  /** Seconds. */
  thumbnailMaxAge: number;
}

const CACHE_BYTES = 256 * 1024 * 1024;
/** The cache is outside the memory budget, so it must fit in what a small container has beside that. */
const CACHE_FRACTION = 1 / 16;

export function readSourceSettings(env: Env): SourceSettings {
  return {
    filesRoot: readFolder(env, "SHADELINE_FILES_ROOT"),
    allowedOrigins: env.origins("SHADELINE_ALLOWED_ORIGINS"),
    fetchTimeoutMs: env.integer("SHADELINE_FETCH_TIMEOUT_MS", 30_000, 1, MAX_INT32),
    signingKey: env.text("SHADELINE_SIGNING_KEY"),
    cacheBytes: env.bytes(
      "SHADELINE_CACHE_BYTES",
      Math.min(CACHE_BYTES, Math.floor(CACHE_FRACTION * container.usableMemory())),
      0,
    ),
    thumbnailMaxAge: env.integer("SHADELINE_THUMBNAIL_MAX_AGE", 3600, 0, MAX_INT32),
  };
}

function readFolder(env: Env, name: string): string | undefined {
  const text = env.text(name);
  if (text === undefined) return undefined;
  const folder = resolve(text);
  try {
    if (!statSync(folder).isDirectory()) throw new Error(`${folder} is a file`);
    accessSync(folder, constants.X_OK);
    return folder;
  } catch (error) {
    throw new Error(`${name} must be a folder that the server can read: ${(error as Error).message}.`);
  }
}
