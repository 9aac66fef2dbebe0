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

export interface ConsumerParts {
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

  constructor(private readonly parts: ConsumerParts) {
    this.client = createWorkerClient(parts.url, parts.settings);
    this.worker = new Worker(QUEUE.name, (job, token) => this.take(job, token), {
      connection: this.client,
      prefix: QUEUE.prefix,
      concurrency: parts.runner.concurrency,
      drainDelay: BLOCK_SECONDS,
      lockDuration: LOCK_MS,
      stalledInterval: STALLED_CHECK_MS,
      // The record counts starts, so that a job's last word is always one of our errors.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: RETRY_MS,
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
      // If the check failed once, BullMQ would never use the connection.
      skipVersionCheck: true,
    });
    this.worker.on("error", (error) => {
      parts.logError(error);
      if (error.name === "ReplyError") void this.rest();
    });
  }

  pause(): void {
    this.isPaused = true;
    void this.worker.pause(true);
  }

  async close(isRedisUp: () => boolean): Promise<void> {
    this.pause();
    await Promise.all(this.running);
    // Redis may also go down while BullMQ is saying goodbye.
    await Promise.race([this.worker.close(!isRedisUp()), sleep(SILENCE_MS, undefined, { ref: false })]);
    this.client.disconnect();
  }

  /** BullMQ would ask again at once, for as long as a full or read-only Redis refuses. */
  private async rest(): Promise<void> {
    if (this.worker.isPaused()) return;
    await this.worker.pause(true);
    await sleep(RETRY_MS);
    if (!this.isPaused) await this.worker.resume();
  }

  private async take(job: Job<QueueEntry>, token?: string): Promise<void> {
    // A newer release's job is left for a newer worker.
    if (job.data.version === FORMAT_VERSION && !this.isPaused) {
      const attempt = this.attempt(String(job.id)).catch((error) => {
        this.parts.logError(error);
        return false;
      });
      this.running.add(attempt);
      const isOver = await attempt;
      this.running.delete(attempt);
      if (isOver) return;
    }
    // If this fails, the lock runs out, to the same effect.
    await job.moveToDelayed(Date.now() + RETRY_MS, token).catch(this.parts.logError);
    throw new DelayedError();
  }

  /** False if the job must be started again. */
  private async attempt(id: string): Promise<boolean> {
    const start = await this.parts.records.start(id);
    if (!start) {
      // A former primary may never have heard of the job.
      await this.parts.connection.confirm();
      return true;
    }
    const ending = await this.draw(id, start);
    if (ending) await this.store(id, ending);
    return ending !== undefined;
  }

  private async draw(id: string, start: Attempt): Promise<JobResult | undefined> {
    const { records, runner, settings, logError } = this.parts;
    if (start.count > MAX_STARTS) return { error: startedTooOften() };
    if (!start.request) return { error: waitedTooLong(settings) };
    const stopper = new AbortController();
    const check = () => records.isLatest(id, start).then((isLatest) => isLatest || stopper.abort(), logError);
    const watch = setInterval(check, CANCEL_CHECK_MS);
    return runner.run(start.request, stopper.signal).finally(() => clearInterval(watch));
  }

  private async store(id: string, ending: JobResult): Promise<void> {
    for (let tries = 1; ; tries++) {
      try {
        const stored = await this.parts.records.finish(id, ending);
        if (stored) this.parts.runner.report(id, stored);
        // Once the job has left the queue, nothing would draw it again if a failover lost its ending.
        return await this.parts.connection.confirm();
      } catch (error) {
        if (tries >= (this.isPaused ? 2 : STORE_TRIES)) throw error;
        await sleep(RETRY_MS);
      }
    }
  }
}
