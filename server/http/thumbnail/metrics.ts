import { Counter, Gauge, type Registry } from "prom-client";
import { type Caches, cachedBytes } from "./caches.js";

/** Returns the counter of requests, for the route to increment. */
export function addCacheMetrics(registry: Registry, caches: Caches): Counter<"result"> {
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
