import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Logger } from "pino";
import { RequestError } from "../../scene/errors.js";
import type { JobSettings } from "../../settings/jobs.js";
import { ADMITTED_SHARE, checkUsage, keyReused } from "../rules.js";
import type { JobRunner } from "../runner.js";
import type { Idempotency, JobRequest, JobStatus, JobStore } from "../store.js";
import { complainer, connectImpatiently, isOutOfMemory, redisDown, redisFull } from "./connection.js";
import { Consumer, type ConsumerParts } from "./consumer.js";
import { FORMAT_VERSION, QUEUE, type QueueEntry } from "./layout.js";
import { Records } from "./records.js";

/** Jobs that every server and worker with the same Redis shares. */
export class RedisStore implements JobStore {
  private readonly queue: Queue<QueueEntry>;
  private readonly records: Records;
  private readonly consumer?: Consumer;

  private constructor(
    private readonly redis: Redis,
    private readonly parts: ConsumerParts,
  ) {
    // Neither check survives a Redis that is down at the start.
    const options = { connection: redis, prefix: QUEUE.prefix, skipVersionCheck: true, skipWaitingForReady: true };
    this.queue = new Queue<QueueEntry>(QUEUE.name, options).on("error", parts.complain);
    this.records = parts.records;
    if (parts.runner.concurrency > 0) this.consumer = new Consumer(parts);
  }

  /** Succeeds even if Redis is down. */
  static async open(url: string, settings: JobSettings, runner: JobRunner, log: Logger): Promise<RedisStore> {
    const complain = complainer(log);
    const redis = await connectImpatiently(url, log, complain);
    return new RedisStore(redis, { url, settings, runner, complain, records: new Records(redis, settings) });
  }

  checkRoom(bytes: number, key?: string): Promise<void> {
    return this.ask(async () => {
      if (key !== undefined && (await this.records.findByKey(key))) return;
      const { usage, stale } = await this.records.sweep();
      for (const id of stale) this.queue.remove(id).catch(this.parts.complain);
      checkUsage(usage, bytes, this.parts.settings);
      await this.checkMemory(bytes);
    });
  }

  submit(request: JobRequest, idempotency?: Idempotency): Promise<JobStatus> {
    return this.ask(async () => {
      const earlier = idempotency && (await this.records.findByKey(idempotency.key));
      if (earlier && earlier.fingerprint !== idempotency.fingerprint) throw keyReused();
      const id = earlier?.id ?? (await this.records.create(request, idempotency));
      // A repeat does this too, in case the first try stopped short. A job is queued once, and drawn once.
      await this.enqueue(id).catch((error) => {
        if (!idempotency) this.records.remove(id).catch(this.parts.complain);
        throw error;
      });
      return (earlier && (await this.records.status(id))) ?? { id, state: "queued" };
    });
  }

  status(id: string): Promise<JobStatus | undefined> {
    return this.ask(() => this.records.status(id));
  }

  image(id: string): Promise<Uint8Array | undefined> {
    return this.ask(() => this.records.image(id));
  }

  remove(id: string): Promise<boolean> {
    return this.ask(async () => {
      const status = await this.records.status(id);
      if (!status) return false;
      await this.records.remove(id);
      // BullMQ keeps a running job, whose worker will see that the record has gone.
      await this.queue.remove(id).catch(this.parts.complain);
      if (status.state === "queued" || status.state === "running") this.parts.runner.report(id, "cancelled");
      return true;
    });
  }

  countQueued(): Promise<number> {
    return this.ask(() => this.queue.count());
  }

  pause(): void {
    this.consumer?.pause();
  }

  async close(): Promise<void> {
    await this.consumer?.close(() => this.redis.status === "ready");
    await this.queue.close();
    this.redis.disconnect();
  }

  private async enqueue(id: string): Promise<void> {
    await this.queue.add("render", { version: FORMAT_VERSION }, { jobId: id });
    await this.records.confirm(id);
  }

  /** A Redis that is quite full cannot even hand out the jobs that would empty it. */
  private async checkMemory(bytes: number): Promise<void> {
    const info = await this.redis.info("memory");
    const read = (name: string): number => Number(new RegExp(`^${name}:(\\d+)`, "m").exec(info)?.[1] ?? 0);
    const room = Math.floor(ADMITTED_SHARE * read("maxmemory"));
    if (room === 0 || read("used_memory") + bytes <= room) return;
    if (bytes <= room) throw redisFull();
    const cause = `The upload is over the ${room} bytes that Redis can hold of jobs (three quarters of maxmemory).`;
    throw new RequestError("limit_exceeded", `${cause} Send a smaller file, or use /render.`);
  }

  private async ask<Answer>(work: () => Promise<Answer>): Promise<Answer> {
    if (this.redis.status !== "ready") throw redisDown();
    try {
      return await work();
    } catch (error) {
      if (error instanceof RequestError) throw error;
      this.parts.complain(error as Error);
      throw isOutOfMemory(error) ? redisFull() : redisDown();
    }
  }
}
