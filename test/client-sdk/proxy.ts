import { once } from "node:events";
import { createServer, request } from "node:http";
import { afterAll, beforeAll, beforeEach } from "vitest";

export const PREFIX = "/behind/proxy";

/**
 * A proxy that serves `service` under a path prefix. Each request takes the next step of `script`, if there is one:
 * "lose" passes it on and drops the answer, "hang" never answers, and `[status, headers, body]` answers in its place.
 */
export function useProxy(service) {
  const proxy = { script: [], seen: [], url: "" };
  const server = createServer((incoming, outgoing) => {
    const { method, url, headers } = incoming;
    if (!url.startsWith(`${PREFIX}/`)) return outgoing.writeHead(404).end();
    const visit = { method, path: url.slice(PREFIX.length), headers, at: performance.now() };
    proxy.seen.push(visit);
    const step = proxy.script.shift();
    if (step === "hang") return incoming.resume();
    if (Array.isArray(step))
      return incoming.resume().on("end", () => outgoing.writeHead(step[0], step[1]).end(step[2]));
    const target = { host: "127.0.0.1", port: service.port(), method, path: visit.path, headers };
    const onward = request(target, async (answer) => {
      if (step !== "lose") return answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
      visit.lost = Buffer.concat(await answer.toArray()).toString();
      outgoing.destroy();
    });
    incoming.pipe(onward).on("error", () => outgoing.destroy());
  });
  beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    proxy.url = `http://127.0.0.1:${server.address().port}${PREFIX}`;
  });
  beforeEach(() => {
    Object.assign(proxy, { script: [], seen: [] });
  });
  afterAll(() => {
    server.close().closeAllConnections();
  });
  return proxy;
}
