import { setTimeout as sleep } from "node:timers/promises";
import { DelayedError, type Job, Worker } from "bullmq";
import type { Redis } from "ioredis";
import type { JobSettings } from "../../settings/jobs.js";
import { MAX_STARTS, startedTooOften, waitedTooLong } from "../rules.js";
import type { JobRunner } from "../runner.js";
import type { JobResult } from "../store.js";
import { BLOCK_SECONDS, createWorkerClient, SILENCE_MS } from "./client.js";
import type { Connection } from "./connection.js";
import type { LogError } from "./errors.js";
import { FORMAT_VERSION, QUEUE, type QueueEntry } from "./layout.js";
import type { Attempt, Records } from "./records.js";

/** A dead worker's job is back at the head of the queue within a lock and two checks: 14 seconds. */
const LOCK_MS = 10_000;
const STALLED_CHECK_MS = 2000;

const RETRY_MS = 1000;
const CANCEL_CHECK_MS = 500;
/** A finished picture is held through an outage of about this many seconds, and after that is drawn again. */
const STORE_TRIES = 30;

export interface ConsumerDeps {
  url: string;
  settings: JobSettings;
  connection: Connection;
  records: Records;
  runner: JobRunner;
  logError: LogError;
}

/** Takes jobs from the queue and draws them. */
export class Consumer {
  private readonly client: Redis;
  private readonly worker: Worker<QueueEntry>;
  private readonly running = new Set<Promise<boolean>>();
  private isPaused = false;

  constructor(private readonly deps: ConsumerDeps) {
    this.client = createWorkerClient(deps.url, deps.settings);
    this.worker = new Worker(QUEUE.name, (job, token) => this.take(job, token), {
      connection: this.client,
      prefix: QUEUE.prefix,
      concurrency: deps.runner.concurrency,
      drainDelay: BLOCK_SECONDS,
      lockDuration: LOCK_MS,
      stalledInterval: STALLED_CHECK_MS,
      // We count attempts in the job's record, so a job fails with our error and never with BullMQ's.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: RETRY_MS,
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
      // If the check failed once, BullMQ would never use the connection.
      skipVersionCheck: true,
    });
    this.worker.on("error", (error) => {
      deps.logError(error);
      if (error.name === "ReplyError") void this.backOff();
    });
  }

  pause(): void {
    this.isPaused = true;
    void this.worker.pause(true);
  }

  async close(isRedisUp: () => boolean): Promise<void> {
    this.pause();
    await Promise.all(this.running);
    // Redis may also go down while BullMQ is closing.
    await Promise.race([this.worker.close(!isRedisUp()), sleep(SILENCE_MS, undefined, { ref: false })]);
    this.client.disconnect();
  }

  /** BullMQ would ask again at once, for as long as a full or read-only Redis refuses. */
  private async backOff(): Promise<void> {
    if (this.worker.isPaused()) return;
    await this.worker.pause(true);
    await sleep(RETRY_MS);
    if (!this.isPaused) await this.worker.resume();
  }

  private async take(job: Job<QueueEntry>, token?: string): Promise<void> {
    // A newer release's job is left for a newer worker.
    if (job.data.version === FORMAT_VERSION && !this.isPaused) {
      const attempt = this.attempt(String(job.id)).catch((error) => {
        this.deps.logError(error);
        return false;
      });
      this.running.add(attempt);
      const isOver = await attempt;
      this.running.delete(attempt);
      if (isOver) return;
    }
    // If this fails, the lock runs out, to the same effect.
    await job.moveToDelayed(Date.now() + RETRY_MS, token).catch(this.deps.logError);
    throw new DelayedError();
  }

  /** False if the job must be started again. */
  private async attempt(id: string): Promise<boolean> {
    const start = await this.deps.records.start(id);
    if (!start) {
      // A former primary may never have heard of the job.
      await this.deps.connection.confirm();
      return true;
    }
    const result = await this.draw(id, start);
    if (result) await this.store(id, result);
    return result !== undefined;
  }

  private async draw(id: string, start: Attempt): Promise<JobResult | undefined> {
    const { records, runner, settings, logError } = this.deps;
    if (start.count > MAX_STARTS) return { error: startedTooOften() };
    if (!start.request) return { error: waitedTooLong(settings) };
    const controller = new AbortController();
    let progress = 0;
    const setProgress = (fraction: number): void => {
      progress = fraction;
    };
    const check = () =>
      records.keepUp(id, start, progress).then((isLatest) => isLatest || controller.abort(), logError);
    const watch = setInterval(check, CANCEL_CHECK_MS);
    return runner.run(start.request, controller.signal, setProgress).finally(() => clearInterval(watch));
  }

  private async store(id: string, result: JobResult): Promise<void> {
    for (let tries = 1; ; tries++) {
      try {
        const stored = await this.deps.records.finish(id, result);
        if (stored) this.deps.runner.report(id, stored);
        // Once the job has left the queue, nothing would draw it again if a failover lost its result.
        return await this.deps.connection.confirm();
      } catch (error) {
        if (tries >= (this.isPaused ? 2 : STORE_TRIES)) throw error;
        await sleep(RETRY_MS);
      }
    }
  }
}
