/** What the routes that take a model or a scene in their body have in common. */
import type { FastifyRequest, onRequestHookHandler } from "fastify";
import type { RunOptions } from "../pool/renderer.js";
import type { Query } from "../request/query.js";
import type { Guards } from "./access.js";

export interface ModelRequest {
  Body?: Uint8Array;
  Querystring: Query;
}

/** Takes a slot before the body is read, so that a full queue refuses an upload without holding it in memory. */
export function authorizeAndAdmit(guards: Guards): onRequestHookHandler[] {
  return [...guards.keyed, async ({ ticket }: FastifyRequest) => ticket.acquireSlot()];
}

export function runOptions({ disconnected, ticket }: FastifyRequest): RunOptions {
  return { signal: disconnected, reserve: ticket.reserve };
}
