/** What a load balancer and Prometheus ask for. None of it needs a key. */
import { RequestError } from "../../scene/errors.js";
import { errorResponses } from "../openapi/errors.js";
import { jsonResponse, textResponse } from "../openapi/responses.js";
import { defineRoute } from "../route.js";

const OK = { status: "ok" };

export const health = defineRoute({
  method: "GET",
  url: "/healthz",
  describe: () => ({
    operationId: "health",
    tags: ["Service"],
    summary: "Check that the process is alive",
    security: [],
    responses: { 200: jsonResponse("It is alive.", "Health", { ok: OK }) },
  }),
  create: () => ({ handler: async () => OK }),
});

export const readiness = defineRoute({
  method: "GET",
  url: "/readyz",
  describe: () => ({
    operationId: "readiness",
    tags: ["Service"],
    summary: "Check that a render would be accepted",
    security: [],
    responses: { 200: jsonResponse("It would.", "Health", { ok: OK }), ...errorResponses(["overloaded"]) },
  }),
  create: ({ service, isDraining }) => ({
    async handler() {
      if (isDraining()) throw new RequestError("overloaded", "The server is shutting down.");
      service.admission.checkSlot();
      return OK;
    },
  }),
});

export const metrics = defineRoute({
  method: "GET",
  url: "/metrics",
  describe: () => ({
    operationId: "metrics",
    tags: ["Service"],
    summary: "Get metrics for Prometheus",
    security: [],
    responses: { 200: textResponse("The metrics.", "text/plain") },
  }),
  create: ({ service: { registry } }) => ({
    handler: async (_, reply) => reply.type(registry.contentType).send(await registry.metrics()),
  }),
});
