import type { FastifyInstance } from "fastify";
import { RequestError } from "../scene/errors.js";
import type { Service } from "../service/service.js";

export function addProbes(app: FastifyInstance, { admission, registry }: Service, isDraining: () => boolean): void {
  app.get("/healthz", async () => ({ status: "ok" }));
  app.get("/readyz", async () => {
    if (isDraining()) throw new RequestError("overloaded", "The server is shutting down.");
    admission.checkSlot();
    return { status: "ok" };
  });
  app.get("/metrics", async (_, reply) => reply.type(registry.contentType).send(await registry.metrics()));
}
