import { Queue } from "bullmq";
import type { Logger } from "pino";
import { RequestError } from "../../scene/errors.js";
import type { JobSettings } from "../../settings/jobs.js";
import { checkUsage, keyReused } from "../rules.js";
import type { JobRunner } from "../runner.js";
import type { Idempotency, JobRequest, JobStatus, JobStore } from "../store.js";
import { Connection } from "./connection.js";
import { Consumer, type ConsumerDeps } from "./consumer.js";
import { isFromReplica, isOutOfMemory, redisDown, redisFull } from "./errors.js";
import { FORMAT_VERSION, QUEUE, type QueueEntry } from "./layout.js";
import { Records } from "./records.js";

/** Jobs that every server and worker with the same Redis shares. */
export class RedisStore implements JobStore {
  private readonly queue: Queue<QueueEntry>;
  private readonly connection: Connection;
  private readonly records: Records;
  private readonly consumer?: Consumer;

  private constructor(private readonly deps: ConsumerDeps) {
    const { redis } = deps.connection;
    // Neither check survives a Redis that is down at the start.
    const options = { connection: redis, prefix: QUEUE.prefix, skipVersionCheck: true, skipWaitingForReady: true };
    this.queue = new Queue<QueueEntry>(QUEUE.name, options).on("error", deps.logError);
    this.connection = deps.connection;
    this.records = deps.records;
    if (deps.runner.concurrency > 0) this.consumer = new Consumer(deps);
  }

  /** Succeeds even if Redis is down, but not if it refuses the database. */
  static async open(url: string, settings: JobSettings, runner: JobRunner, log: Logger): Promise<RedisStore> {
    const connection = await Connection.open(url, settings, log);
    const { redis, logError } = connection;
    return new RedisStore({ url, settings, runner, connection, logError, records: new Records(redis, settings) });
  }

  checkRoom(bytes: number, key?: string): Promise<void> {
    return this.withRedis(async () => {
      if (key !== undefined && (await this.records.findByKey(key))) return;
      const { usage, stale } = await this.records.sweep();
      for (const id of stale) this.queue.remove(id).catch(this.deps.logError);
      checkUsage(usage, bytes, this.deps.settings);
      await this.connection.memory.checkRoom(bytes);
    });
  }

  submit(request: JobRequest, idempotency?: Idempotency): Promise<JobStatus> {
    return this.withRedis(async () => {
      const earlier = idempotency && (await this.records.findByKey(idempotency.key));
      if (earlier && earlier.fingerprint !== idempotency.fingerprint) throw keyReused();
      const id = earlier?.id ?? (await this.records.create(request, idempotency));
      // A repeat does this too, in case the first try stopped short. A job is queued once, and drawn once.
      await this.enqueue(id).catch((error) => {
        if (!idempotency) this.records.remove(id).catch(this.deps.logError);
        throw error;
      });
      return (earlier && (await this.records.status(id))) ?? { id, state: "queued" };
    });
  }

  status(id: string): Promise<JobStatus | undefined> {
    return this.withRedis(() => this.find(id));
  }

  image(id: string): Promise<Uint8Array | undefined> {
    return this.withRedis(() => this.records.image(id));
  }

  remove(id: string): Promise<boolean> {
    return this.withRedis(async () => {
      const status = await this.find(id);
      if (!status) return false;
      await this.records.remove(id);
      // BullMQ keeps a running job, whose worker will see that the record has gone.
      await this.queue.remove(id).catch(this.deps.logError);
      if (status.state === "queued" || status.state === "running") this.deps.runner.report(id, "cancelled");
      return true;
    });
  }

  countQueued(): Promise<number> {
    return this.withRedis(() => this.queue.count());
  }

  pause(): void {
    this.consumer?.pause();
  }

  async close(): Promise<void> {
    await this.consumer?.close(() => this.connection.redis.status === "ready");
    await this.queue.close();
    this.connection.close();
  }

  private async enqueue(id: string): Promise<void> {
    await this.queue.add("render", { version: FORMAT_VERSION }, { jobId: id });
    await this.records.confirm(id);
    await this.connection.confirm();
  }

  private async find(id: string): Promise<JobStatus | undefined> {
    const status = await this.records.status(id);
    if (status) return status;
    // A former primary may never have heard of the job.
    await this.connection.checkPrimary().catch((error) => {
      if (isFromReplica(error)) throw error;
    });
    return undefined;
  }

  private async withRedis<Answer>(work: () => Promise<Answer>): Promise<Answer> {
    if (!(await this.connection.isUsable())) throw redisDown();
    try {
      return await work();
    } catch (error) {
      if (error instanceof RequestError) throw error;
      this.deps.logError(error as Error);
      throw isOutOfMemory(error) ? redisFull() : redisDown();
    }
  }
}
