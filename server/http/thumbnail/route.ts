import type { FastifyInstance } from "fastify";
import { Counter, Gauge, type Registry } from "prom-client";
import type { Query } from "../../request/query.js";
import { readRelease } from "../../service/release.js";
import type { Service } from "../../service/service.js";
import type { Guards } from "../access.js";
import { pictureHeaders } from "../headers.js";
import { type Caches, cachedBytes, createCaches } from "./caches.js";
import { readExpiry, readThumbnailRequest } from "./query.js";
import { checkSignature } from "./signature.js";
import { Thumbnails } from "./thumbnails.js";

export async function addThumbnailRoute(app: FastifyInstance, service: Service, guards: Guards): Promise<void> {
  const { settings } = service;
  const { signingKey, cacheBytes, thumbnailMaxAge } = settings.sources;
  const isSigned = signingKey !== undefined;
  const audience = !isSigned && settings.apiKeys.length > 0 ? "private" : "public";
  const caches = createCaches(cacheBytes);
  const thumbnails = new Thumbnails(service, caches, await readRelease());
  const requests = addMetrics(service.registry, caches);

  app.route<{ Querystring: Query }>({
    // Fastify's own HEAD route would give a 304 a Content-Length of 0.
    method: ["GET", "HEAD"],
    url: "/thumbnail",
    onRequest: isSigned ? guards.keyless : guards.keyed,
    handler: async ({ url, query, headers, disconnected: gone }, reply) => {
      if (isSigned) checkSignature(url, signingKey);
      const expires = readExpiry(query, isSigned);
      const { result, etag, picture } = await thumbnails.get(
        readThumbnailRequest(query, settings),
        headers["if-none-match"],
        gone,
      );
      requests.inc({ result });
      const maxAge = Math.max(0, Math.min(thumbnailMaxAge, Math.floor(expires - Date.now() / 1000)));
      reply.headers({ etag, "cache-control": `${audience}, max-age=${maxAge}` });
      return picture ? reply.headers(pictureHeaders(picture)).send(picture.bytes) : reply.code(304).send();
    },
  });
}

function addMetrics(registry: Registry, caches: Caches): Counter<"result"> {
  new Gauge({
    name: "shadeline_cache_bytes",
    help: "Bytes of thumbnails, and of facts about their sources, that are kept.",
    registers: [registry],
    collect() {
      this.set(cachedBytes(caches));
    },
  });
  const requests = new Counter({
    name: "shadeline_cache_requests_total",
    help: "Thumbnails given, by result: hit, miss, shared or not_modified.",
    labelNames: ["result"],
    registers: [registry],
  });
  for (const result of ["hit", "miss", "shared", "not_modified"]) requests.inc({ result }, 0);
  return requests;
}
