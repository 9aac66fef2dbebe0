import { RequestError } from "../scene/errors.js";
import { startService } from "../service/service.js";
import { stopOnSignal } from "../service/stop.js";
import { readSettings } from "../settings/index.js";
import { startJobs } from "./index.js";
import type { JobStore } from "./store.js";
import { serveProbes } from "./worker-probes.js";

/** Draws jobs from Redis until a signal stops the process. */
export async function runWorker(env: NodeJS.ProcessEnv): Promise<void> {
  const settings = readSettings(env);
  const { redisUrl, workerPort, concurrency = settings.workers } = settings.jobs;
  if (!redisUrl) throw new Error("Set REDIS_URL to the Redis that the servers put their jobs in.");
  if (concurrency === 0) throw new Error("SHADELINE_JOB_CONCURRENCY is 0, so it would have nothing to do.");
  const service = await startService(settings);

  let jobs: JobStore | undefined;
  let isStopping = false;
  const checkReady = async (): Promise<void> => {
    if (!jobs || isStopping) throw new RequestError("overloaded", `The worker is ${jobs ? "stopping" : "starting"}.`);
    await jobs.countQueued();
  };
  // The port comes first, so that a worker which cannot have it takes no job.
  if (workerPort !== undefined) await serveProbes(service, workerPort, checkReady);
  jobs = await startJobs(service, concurrency);

  stopOnSignal(service.log, async () => {
    isStopping = true;
    await jobs.close();
    await service.close();
  });
  service.log.info({ concurrency }, "Shadeline is waiting for jobs");
}
