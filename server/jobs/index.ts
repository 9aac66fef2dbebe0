import { Gauge } from "prom-client";
import type { Service } from "../service/service.js";
import { MemoryStore } from "./memory-store.js";
import { JobRunner } from "./runner.js";
import type { JobStore } from "./store.js";

/**
 * Opens the store that the settings name, and starts drawing its jobs. Close it before the service.
 * Unless told otherwise, one worker is left for other requests.
 */
export async function startJobs(
  service: Service,
  defaultConcurrency = Math.max(1, service.settings.workers - 1),
): Promise<JobStore> {
  const { jobs: settings } = service.settings;
  const runner = new JobRunner(service, settings.concurrency ?? defaultConcurrency);
  const store = settings.redisUrl
    ? await (await import("./redis/store.js")).RedisStore.open(settings.redisUrl, settings, runner, service.log)
    : new MemoryStore(settings, runner, service.pool.budget);
  new Gauge({
    name: "shadeline_jobs_queued",
    help: "Jobs that wait for a worker, in the whole store. NaN while Redis is out of reach.",
    registers: [service.registry],
    async collect() {
      this.set(await store.countQueued().catch(() => Number.NaN));
    },
  });
  return store;
}
