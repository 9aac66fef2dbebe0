import { startService } from "../service/service.js";
import { stopOnSignal } from "../service/stop.js";
import { readSettings } from "../settings/index.js";
import { startJobs } from "./index.js";

/** Draws jobs from Redis, with no HTTP server, until a signal stops the process. */
export async function runWorker(env: NodeJS.ProcessEnv): Promise<void> {
  const settings = readSettings(env);
  const { redisUrl, concurrency = settings.workers } = settings.jobs;
  if (!redisUrl) throw new Error("Set REDIS_URL to the Redis that the servers put their jobs in.");
  if (concurrency === 0) throw new Error("SHADELINE_JOB_CONCURRENCY is 0, so it would have nothing to do.");
  const service = await startService(settings);
  const jobs = await startJobs(service, concurrency);
  stopOnSignal(service.log, async () => {
    await jobs.close();
    await service.close();
  });
  service.log.info({ concurrency }, "Shadeline is waiting for jobs");
}
