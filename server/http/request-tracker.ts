/** Follows each request from its headers to its end: its id, what it holds, its log line and its metrics. */
import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { Counter, Histogram } from "prom-client";
import { type Problem, RequestError, shorten } from "../scene/errors.js";
import type { Ticket } from "../service/admission.js";
import { SECONDS_BUCKETS } from "../service/metrics.js";
import type { Service } from "../service/service.js";

declare module "fastify" {
  interface FastifyRequest {
    /** Released when the answer is ready, or the caller has gone. */
    ticket: Ticket;
    /** Aborted if the caller leaves before the answer. */
    disconnected: AbortSignal;
    /** Set by the error handler. */
    problem?: Problem;
  }
}

export interface RequestTracker {
  /** Resolves when no request is under way. */
  settled(): Promise<void>;
}

/** Asked every few seconds, so their successes are not logged. */
const PROBES = ["/healthz", "/readyz", "/metrics"];
const PLAIN_ID = /^[\w.:=+/-]{1,128}$/;

/** A proxy's id is kept, so that the two logs can be joined. */
export function requestId({ headers }: IncomingMessage): string {
  const given = headers["x-request-id"];
  return typeof given === "string" && PLAIN_ID.test(given) ? given : randomUUID();
}

export function trackRequests(app: FastifyInstance, service: Service): RequestTracker {
  const record = recorder(service);
  const inFlight = new Set<Promise<void>>();
  app.decorateRequest("ticket").decorateRequest("gone").decorateRequest("problem");

  app.addHook("onRequest", async (request, reply) => {
    const start = performance.now();
    const disconnected = new AbortController();
    request.ticket = service.admission.issueTicket();
    request.disconnected = disconnected.signal;
    reply.header("x-request-id", request.id);
    const finished = ended(request, reply).then(() => {
      if (!reply.raw.writableEnded) disconnected.abort(new RequestError("invalid_request", "The caller left."));
      request.ticket.release();
      inFlight.delete(finished);
      record(request, reply, performance.now() - start);
    });
    inFlight.add(finished);
  });
  app.addHook("onSend", async (request, reply) => {
    request.ticket.release();
    if (service.admission.isClosed || !reply.raw.shouldKeepAlive) announceClose(request, reply);
    // A caller that does not read its answer must not hold it in memory.
    reply.raw.setTimeout(service.settings.stallMs);
  });
  return { settled: async () => void (await Promise.all(inFlight)) };
}

/** Without the header, a caller would send its next request on a connection that is closing. */
function announceClose({ raw, socket }: FastifyRequest, reply: FastifyReply): void {
  if (reply.hasHeader("connection")) return;
  reply.header("connection", "close");
  // Half-close the socket. After a full close, a caller who is still sending gets a reset, not the answer.
  if (!raw.complete) socket.destroySoon = () => socket.end();
}

/** A response queued on a pipelined connection gets no "close" event, so the socket is watched too. */
function ended({ socket }: FastifyRequest, { raw }: FastifyReply): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      socket.off("close", end);
      resolve();
    };
    raw.once("close", end);
    if (!raw.socket) socket.setMaxListeners(0).once("close", end);
  });
}

function recorder({ registry }: Service): (request: FastifyRequest, reply: FastifyReply, ms: number) => void {
  const requests = new Counter({
    name: "shadeline_requests_total",
    help: "Requests, by route and outcome: ok, abandoned, or the error's code.",
    labelNames: ["route", "outcome"],
    registers: [registry],
  });
  const durations = new Histogram({
    name: "shadeline_request_seconds",
    help: "From a request's headers to the end of its answer.",
    labelNames: ["route"],
    buckets: SECONDS_BUCKETS,
    registers: [registry],
  });
  return ({ method, url, routeOptions, disconnected, problem, log }, { statusCode }, ms) => {
    const route = routeOptions.url ?? "unknown";
    const outcome = disconnected.aborted ? "abandoned" : (problem?.code ?? "ok");
    requests.inc({ route, outcome });
    durations.observe({ route }, ms / 1000);
    if (outcome === "ok" && PROBES.includes(route)) return;
    // A query may hold a signature or a source's token, and a job's id gives access to its picture.
    const path = routeOptions.url ?? shorten(url.split("?")[0]);
    log.info(
      { method, path, status: disconnected.aborted ? undefined : statusCode, outcome, ms: Math.round(ms) },
      "request",
    );
  };
}
