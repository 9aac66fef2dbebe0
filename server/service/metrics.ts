/** What Prometheus is told about the process and its renders. The front doors add their own to the registry. */
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { RenderPool } from "../pool/pool.js";
import type { Admission } from "./admission.js";

export const SECONDS_BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120];

export function createRegistry(pool: RenderPool, admission: Admission): Registry {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });

  const gauge = (name: string, help: string, read: () => number): Gauge =>
    new Gauge({
      name,
      help,
      registers,
      collect() {
        this.set(read());
      },
    });
  gauge("shadeline_queue_depth", "Renders that wait for a worker.", () => pool.waiting);
  gauge("shadeline_busy_workers", "Workers that have a task.", () => pool.busy);
  gauge("shadeline_in_flight_requests", "Requests that upload, download, wait or are drawn.", () => admission.slots);
  gauge("shadeline_in_flight_bytes", "Bytes of uploads and downloads that are held.", () => admission.bytes);
  gauge("shadeline_memory_held_bytes", "Memory that uploads and workers hold.", () => pool.budget.heldBytes);
  gauge("shadeline_memory_limit_bytes", "Memory that uploads and workers may hold.", () => pool.budget.limit);

  const restarts = new Counter({
    name: "shadeline_worker_restarts_total",
    help: "Workers started in place of one that died or was stopped.",
    registers,
  });
  pool.events.on("restart", () => restarts.inc());

  const stages = new Histogram({
    name: "shadeline_stage_seconds",
    help: "The time of each stage of a picture.",
    labelNames: ["stage"],
    buckets: SECONDS_BUCKETS,
    registers,
  });
  const [hits, misses] = [
    { name: "shadeline_model_cache_hits_total", help: "Pictures whose model was in the cache." },
    { name: "shadeline_model_cache_misses_total", help: "Pictures whose model the cache did not have." },
  ].map((metric) => new Counter({ ...metric, registers }));
  pool.events.on("picture", ({ timing, isModelCached }) => {
    if (isModelCached !== undefined) (isModelCached ? hits : misses).inc();
    for (const [stage, ms] of Object.entries(timing)) stages.observe({ stage }, ms / 1000);
  });
  return registry;
}
