import type { FastifyInstance, FastifyRequest } from "fastify";
import type { RunOptions } from "../pool/renderer.js";
import type { Query } from "../request/query.js";
import type { Service } from "../service/service.js";
import type { Guards } from "./access.js";
import { pictureHeaders } from "./headers.js";

export interface Upload {
  Body?: Uint8Array;
  Querystring: Query;
}

export function addModelRoutes(app: FastifyInstance, { renderer }: Service, guards: Guards): void {
  // A full queue refuses before the upload is held in memory.
  const options = { onRequest: [...guards.keyed, async ({ ticket }: FastifyRequest) => ticket.acquireSlot()] };
  app.post<Upload>("/render", options, async (request, reply) => {
    const picture = await renderer.render({ body: request.body, query: request.query }, runOptions(request));
    return reply.headers(pictureHeaders(picture)).send(picture.bytes);
  });
  app.post<Upload>("/inspect", options, (request) =>
    renderer.inspect({ body: request.body, query: request.query }, runOptions(request)),
  );
}

function runOptions({ disconnected: gone, ticket }: FastifyRequest): RunOptions {
  return { signal: gone, reserve: ticket.reserve };
}
