/** Everything that an operator can set. */
import { constants } from "node:buffer";
import { isIP } from "node:net";
import { checkDefaults } from "../request/defaults.js";
import { quote } from "../scene/errors.js";
import { type JsonObject, parseJson } from "../scene/json.js";
import { DEFAULT_LIMITS, type Limits, MAX_SIDE } from "../scene/limits.js";
import container from "./container.cjs";
import { Env, MAX_INT32 } from "./env.js";
import { type JobSettings, readJobSettings } from "./jobs.js";
import { readSourceSettings, type SourceSettings } from "./sources.js";

export interface PoolSettings {
  workers: number;
  /** Counts the wait for a worker too. */
  deadlineMs: number;
  limits: Limits;
  /** What uploads and renders together may hold. The pool works out the default, once it knows its own size. */
  memoryBytes?: number;
  /** For the prepared models of all workers together. Without it, none is kept. */
  modelCacheBytes?: number;
  /** Options under every request's own. */
  defaults?: JsonObject;
}

export interface AdmissionSettings {
  workers: number;
  /** Requests that may upload or wait, beside those being drawn. */
  maxQueue: number;
  maxInFlightBytes: number;
}

export interface AccessSettings {
  apiKeys: string[];
  /** Requests a minute for each caller, or 0 for no limit. */
  rateLimit: number;
  corsOrigins: string[] | "*";
  /** The addresses and ranges whose X-Forwarded-For is believed. */
  trustedProxies: string[];
}

export interface Settings extends PoolSettings, AdmissionSettings, AccessSettings {
  host: string;
  port: number;
  /** How long an upload, or the sending of an answer, may stand still. */
  stallMs: number;
  /** How long requests are still taken after a signal to stop. */
  drainMs: number;
  logLevel: (typeof LOG_LEVELS)[number];
  sources: SourceSettings;
  jobs: JobSettings;
  /** To be logged at start-up. */
  warnings: string[];
}

const QUEUE_PER_WORKER = 32;
const MAX_WORKERS = 1024;
const IN_FLIGHT_BYTES = 2 ** 31;
const MIN_MEMORY_BYTES = 2 ** 20;
/** By default, this much for each thread, within this fraction of the container's memory. */
const MODEL_CACHE = { threadBytes: 256 * 2 ** 20, fraction: 1 / 8 };
const LOG_LEVELS = ["info", "warn", "error", "silent"] as const;

/** Kept, since the library reads its settings at every call. */
let usableBytes: number | undefined;

/** Throws an error that names the variable, if one is not valid. */
export function readSettings(variables: NodeJS.ProcessEnv): Settings {
  const env = new Env(variables);
  const workers = env.integer("SHADELINE_WORKERS", container.defaultWorkers(), 1, MAX_WORKERS);
  const limits = readLimits(env);
  const { maxUploadBytes } = limits;
  const inFlightBytes = Math.max(IN_FLIGHT_BYTES, 2 * maxUploadBytes);
  return {
    host: env.text("HOST") ?? "127.0.0.1",
    port: env.integer("PORT", 3000, 0, 65535),
    workers,
    maxQueue: env.integer("SHADELINE_MAX_QUEUE", QUEUE_PER_WORKER * workers, 0, MAX_INT32),
    maxInFlightBytes: env.bytes("SHADELINE_MAX_IN_FLIGHT_BYTES", inFlightBytes, maxUploadBytes),
    memoryBytes: readMemoryBytes(env),
    modelCacheBytes: readModelCacheBytes(env, workers),
    deadlineMs: env.integer("SHADELINE_DEADLINE_MS", 30_000, 1, MAX_INT32),
    stallMs: env.integer("SHADELINE_STALL_MS", 30_000, 1, MAX_INT32),
    drainMs: env.integer("SHADELINE_DRAIN_MS", 0, 0, MAX_INT32),
    logLevel: env.choice("SHADELINE_LOG_LEVEL", LOG_LEVELS),
    limits,
    defaults: readDefaults(env, limits),
    ...readAccess(env),
    sources: readSourceSettings(env),
    jobs: readJobSettings(env, maxUploadBytes),
    // Last, when every setting has been read.
    warnings: env.warnings(),
  };
}

/** What drawing needs with no server, so that a variable meant for another program, such as PORT, is not in the way. */
export function readRenderSettings(variables: NodeJS.ProcessEnv): Pick<PoolSettings, "limits" | "defaults"> {
  const env = new Env(variables);
  const limits = readLimits(env);
  return { limits, defaults: readDefaults(env, limits) };
}

export function readMemoryBytes(env: Env): number | undefined {
  return env.bytes("SHADELINE_MEMORY_BYTES", 0, MIN_MEMORY_BYTES) || undefined;
}

export function readModelCacheBytes(env: Env, threads: number): number {
  const areCachesOff = env.bytes("SHADELINE_CACHE_BYTES", 1, 0) === 0;
  usableBytes ??= container.usableMemory();
  const usual = Math.min(threads * MODEL_CACHE.threadBytes, Math.floor(MODEL_CACHE.fraction * usableBytes));
  return env.bytes("SHADELINE_MODEL_CACHE_BYTES", areCachesOff ? 0 : usual, 0);
}

function readLimits(env: Env): Limits {
  return {
    maxUploadBytes: env.bytes("SHADELINE_MAX_UPLOAD_BYTES", DEFAULT_LIMITS.maxUploadBytes, 1, constants.MAX_LENGTH),
    maxTriangles: env.integer("SHADELINE_MAX_TRIANGLES", DEFAULT_LIMITS.maxTriangles, 1, MAX_INT32),
    maxPixels: env.integer("SHADELINE_MAX_PIXELS", DEFAULT_LIMITS.maxPixels, 1, MAX_SIDE ** 2),
  };
}

function readDefaults(env: Env, limits: Limits): JsonObject | undefined {
  const text = env.text("SHADELINE_DEFAULTS");
  try {
    return text === undefined ? undefined : checkDefaults(parseJson(text, "It"), limits);
  } catch (error) {
    throw new Error(`SHADELINE_DEFAULTS must be options as JSON, such as {"width": 256}. ${(error as Error).message}`);
  }
}

function readAccess(env: Env): AccessSettings {
  const trustedProxies = env.list("SHADELINE_TRUSTED_PROXIES");
  const invalid = trustedProxies.find((item) => !isAddressOrRange(item));
  if (invalid) {
    throw new Error(`SHADELINE_TRUSTED_PROXIES must list addresses or ranges (10.0.0.0/8), not ${quote(invalid)}.`);
  }
  return {
    apiKeys: env.list("SHADELINE_API_KEYS"),
    rateLimit: env.integer("SHADELINE_RATE_LIMIT", 0, 0, MAX_INT32),
    corsOrigins: env.text("SHADELINE_CORS_ORIGINS") === "*" ? "*" : env.origins("SHADELINE_CORS_ORIGINS"),
    trustedProxies,
  };
}

function isAddressOrRange(text: string): boolean {
  const [, address = "", bits = "1"] = /^([^/]+)(?:\/(\d+))?$/.exec(text) ?? [];
  const version = isIP(address);
  return version !== 0 && Number(bits) >= 1 && Number(bits) <= (version === 4 ? 32 : 128);
}
