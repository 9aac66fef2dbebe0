import type { IncomingMessage } from "node:http";
import Fastify, { type FastifyInstance, type FastifyRequest } from "fastify";
import type { BodyBuffers } from "../pool/body-buffers.js";
import { RenderPool } from "../pool/pool.js";
import { readBody } from "./body.js";
import { addModelRoutes } from "./model-routes.js";
import { notFound, sendProblem, sendSocketProblem } from "./problems.js";
import { readSettings, type Settings } from "./settings.js";

/** Node's own default, which Fastify turns off. A stalled upload must give its memory back. */
const UPLOAD_TIMEOUT_MS = 300_000;

/** Builds the service, with warm workers, and leaves listening to the caller. `close()` ends the workers. */
export async function buildApp(settings: Settings = readSettings({})): Promise<FastifyInstance> {
  const app = Fastify({
    logger: { level: "warn" },
    requestTimeout: UPLOAD_TIMEOUT_MS,
    frameworkErrors: sendProblem,
    clientErrorHandler: sendSocketProblem,
    // Fastify's own 503 is not a problem document, and the workers stay until the last connection ends.
    return503OnClosing: false,
    routerOptions: { ignoreTrailingSlash: true },
  });
  app.setErrorHandler(sendProblem);
  app.addHook("onRequest", async (request) => {
    if (request.is404) throw notFound(request);
  });

  const pool = await RenderPool.start(settings, (error) => app.log.error(error));
  app.addHook("onClose", () => pool.close());

  takeBodiesAsBytes(app, settings.limits.maxUploadBytes, pool.buffers);
  addModelRoutes(app, pool);
  app.get("/healthz", async () => ({ status: "ok" }));
  app.get("/readyz", async () => {
    pool.checkRoom();
    return { status: "ok" };
  });
  return app;
}

function takeBodiesAsBytes(app: FastifyInstance, limit: number, buffers: BodyBuffers): void {
  // The body decides what it is, and Fastify would refuse a malformed Content-Type before any parser ran.
  app.addHook("onRequest", async (request) => {
    delete request.raw.headers["content-type"];
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", (request: FastifyRequest, stream: IncomingMessage) => {
    const declared = request.headers["content-length"];
    return readBody(stream, declared === undefined ? undefined : Number(declared), limit, (length) =>
      buffers.borrow(length),
    );
  });
}
