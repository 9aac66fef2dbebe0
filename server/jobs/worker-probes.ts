/** The optional port of a worker process. Three fixed answers need no web framework. */
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { RequestError } from "../scene/errors.js";
import type { Service } from "../service/service.js";

/** `checkReady` throws the reason why the worker can take no job now. The port stays open until the process exits. */
export async function serveProbes(service: Service, port: number, checkReady: () => Promise<void>): Promise<void> {
  const { settings, registry, log } = service;
  const answer = async (path: string, response: ServerResponse): Promise<void> => {
    if (path === "/metrics") return send(response, 200, registry.contentType, await registry.metrics());
    if (path === "/readyz") await checkReady();
    else if (path !== "/healthz") throw new RequestError("not_found", "A worker has /healthz, /readyz and /metrics.");
    send(response, 200, "application/json", JSON.stringify({ status: "ok" }));
  };
  const server = createServer(({ url = "" }, response) => {
    answer(url.split("?")[0].replace(/\/$/, ""), response).catch((error: Error) => {
      const cause = error instanceof RequestError ? error : new RequestError("internal_error", error.message);
      const problem = cause.toProblem();
      send(response, problem.status, "application/problem+json", JSON.stringify(problem));
    });
  });
  await once(server.listen(port, settings.host), "listening").catch((error: Error) => {
    throw new Error(`HOST ${settings.host} and SHADELINE_WORKER_PORT ${port} cannot be used: ${error.message}`);
  });
  log.info(`Health and metrics are on port ${(server.address() as AddressInfo).port}`);
}

function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { "content-type": type, "cache-control": "no-store" }).end(body);
}
