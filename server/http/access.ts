/** Who may call: CORS, bearer keys and the rate limit. */
import { isIP } from "node:net";
import bearerAuth from "@fastify/bearer-auth";
import cors from "@fastify/cors";
import rateLimit from "@fastify/rate-limit";
import type { FastifyInstance, FastifyRequest, onRequestHookHandler } from "fastify";
import { RequestError } from "../scene/errors.js";
import type { AccessSettings } from "../settings/index.js";

/** `onRequest` hooks for the routes that do work. */
export interface Guards {
  /** Asks for a bearer key if any is set, and limits the rate. */
  keyed: onRequestHookHandler[];
  /** Only limits the rate. For a route that checks a signature instead. */
  keyless: onRequestHookHandler[];
}

const EXPOSED_HEADERS = ["etag", "location", "retry-after", "server-timing", "shadeline-warnings", "x-request-id"];
const PREFLIGHT_SECONDS = 7200;

export async function addAccess(app: FastifyInstance, settings: AccessSettings): Promise<Guards> {
  const { apiKeys, corsOrigins, rateLimit: max } = settings;
  if (corsOrigins.length > 0) {
    await app.register(cors, {
      origin: corsOrigins,
      methods: ["GET", "HEAD", "POST", "DELETE"],
      exposedHeaders: EXPOSED_HEADERS,
      maxAge: PREFLIGHT_SECONDS,
      // The plugin would refuse a malformed preflight in plain text, not as application/problem+json.
      strictPreflight: false,
    });
  }
  if (max > 0) app.addHook("onRequest", dropForwardedPorts);
  if (max > 0) await app.register(rateLimit, { global: false, max, errorResponseBuilder: () => tooMany(max) });
  const limitBy = (options: { keyGenerator?: typeof bearerKey }): onRequestHookHandler[] =>
    max > 0 ? [app.rateLimit(options) as onRequestHookHandler] : [];
  const keyless = limitBy({});
  if (apiKeys.length === 0) return { keyed: keyless, keyless };

  await app.register(bearerAuth, {
    keys: new Set(apiKeys),
    addHook: false,
    specCompliance: "rfc6749",
    verifyErrorLogLevel: "debug",
  });
  const checkKey: onRequestHookHandler = (request, reply, done) =>
    app.verifyBearerAuth?.(request, reply, (error) => done(error ? unauthorized(request) : undefined));
  return { keyed: [checkKey, ...limitBy({ keyGenerator: bearerKey })], keyless };
}

/** Some proxies write `ip:port`, which would make each connection a new caller, and match no trusted proxy. */
async function dropForwardedPorts({ raw: { headers } }: FastifyRequest): Promise<void> {
  const hops = headers["x-forwarded-for"];
  if (typeof hops === "string") headers["x-forwarded-for"] = hops.split(",").map(addressOf).join(",");
}

function addressOf(hop: string): string {
  const text = hop.trim();
  return isIP(text) ? text : text.replace(/:\d+$/, "").replace(/^\[(.*)\]$/, "$1");
}

export function bearerKey({ headers }: FastifyRequest): string {
  return (headers.authorization ?? "").slice("Bearer".length).trim();
}

function unauthorized({ headers }: FastifyRequest): RequestError {
  const cause = headers.authorization ? "The Authorization header has no known key." : "This server needs a key.";
  return new RequestError("unauthorized", `${cause} Send "Authorization: Bearer KEY", with one of SHADELINE_API_KEYS.`);
}

function tooMany(max: number): RequestError {
  const detail = `The limit is ${max} requests a minute (SHADELINE_RATE_LIMIT). Try again after Retry-After.`;
  return new RequestError("rate_limited", detail);
}
