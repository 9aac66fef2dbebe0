import { setTimeout as sleep } from "node:timers/promises";
import Fastify, { type FastifyBaseLogger, type FastifyInstance, LogController } from "fastify";
import type { Logger } from "pino";
import { startJobs } from "../jobs/index.js";
import { startService } from "../service/service.js";
import { readSettings, type Settings } from "../settings/index.js";
import { addAccess } from "./access.js";
import { noRoute, sendProblem, sendSocketProblem } from "./problems.js";
import { requestId, trackRequests } from "./request-tracker.js";
import { addRoutes } from "./route.js";
import { ROUTES } from "./routes/index.js";
import { takeBodiesAsBytes } from "./uploads.js";

declare module "fastify" {
  interface FastifyInstance {
    /** Fails `/readyz`, finishes the requests under way, and closes. */
    shutDown(): Promise<void>;
  }
}

/** Node's own default, which Fastify turns off. */
const UPLOAD_TIMEOUT_MS = 300_000;

/** Builds the service, with warm workers, and leaves listening to the caller. `close()` ends the workers. */
export async function buildApp(settings: Settings = readSettings({}), log?: Logger): Promise<FastifyInstance> {
  const service = await startService(settings, log);
  const jobs = await startJobs(service);
  const app = Fastify({
    loggerInstance: service.log as FastifyBaseLogger,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestId,
    trustProxy: settings.trustedProxies.length > 0 && settings.trustedProxies,
    requestTimeout: UPLOAD_TIMEOUT_MS,
    frameworkErrors: sendProblem,
    clientErrorHandler: sendSocketProblem,
    // Fastify's own 503 is not a problem document, and the workers stay until the last connection ends.
    return503OnClosing: false,
    routerOptions: { ignoreTrailingSlash: true },
  });
  app.setErrorHandler(sendProblem);
  app.addHook("onClose", () => jobs.close().then(() => service.close()));

  const tracker = trackRequests(app, service);
  const guards = await addAccess(app, settings);
  app.addHook("onRequest", async (request, reply) => {
    if (request.is404) throw noRoute(request, reply);
  });
  takeBodiesAsBytes(app, service);

  let isDraining = false;
  await addRoutes(app, { service, guards, jobs, routes: ROUTES, isDraining: () => isDraining });

  app.decorate("shutDown", async () => {
    isDraining = true;
    jobs.pause();
    await sleep(settings.drainMs);
    service.admission.close();
    await tracker.settled();
    const closed = app.close();
    app.server.closeAllConnections();
    await closed;
  });
  return app;
}
