import type { MemoryBudget } from "../pool/memory-budget.js";
import type { JobSettings } from "../settings/jobs.js";
import {
  checkUsage,
  keyReused,
  MAX_STARTS,
  noRoomForPicture,
  requestBytes,
  resultBytes,
  startedTooOften,
  type Usage,
  waitedTooLong,
} from "./rules.js";
import type { JobRunner } from "./runner.js";
import { copyOf } from "./slices.js";
import {
  type Idempotency,
  type JobRequest,
  type JobResult,
  type JobStatus,
  type JobStore,
  newJobId,
  pictureInfo,
} from "./store.js";

interface Job {
  status: JobStatus;
  idempotency?: Idempotency;
  storedBytes: number;
  image?: Uint8Array;
  controller: AbortController;
  /** Takes its input out of the memory budget. */
  release(): void;
  /** Fails the job if it stays queued too long. Once it has finished, deletes it after `keepMs`. */
  timer?: NodeJS.Timeout;
}

/** Jobs that run in this process, and end with it. */
export class MemoryStore implements JobStore {
  private readonly jobs = new Map<string, Job>();
  private readonly byKey = new Map<string, Job>();
  /** Oldest first. */
  private readonly queue = new Map<Job, JobRequest>();
  private readonly usage: Usage = { unfinished: 0, bytes: 0 };
  private running = 0;
  private isPaused = false;

  constructor(
    private readonly settings: JobSettings,
    private readonly runner: JobRunner,
    private readonly budget: MemoryBudget,
  ) {}

  async checkRoom(bytes: number, key?: string): Promise<void> {
    if (key === undefined || !this.byKey.has(key)) checkUsage(this.usage, bytes, this.settings);
  }

  async submit({ body, query }: JobRequest, idempotency?: Idempotency): Promise<JobStatus> {
    // An upload may lie in a far larger buffer.
    const request = { query, body: body.length < body.buffer.byteLength ? await copyOf(body) : body };
    const earlier = idempotency && this.byKey.get(idempotency.key);
    if (earlier && earlier.idempotency?.fingerprint !== idempotency.fingerprint) throw keyReused();
    if (earlier) return earlier.status;

    const storedBytes = requestBytes(request);
    checkUsage(this.usage, storedBytes, this.settings);
    const release = this.budget.store(body.length);
    const status: JobStatus = { id: newJobId(), state: "queued" };
    const job: Job = { status, idempotency, storedBytes, controller: new AbortController(), release };
    job.timer = setTimeout(() => this.finish(job, { error: waitedTooLong(this.settings) }), this.settings.waitMs);
    this.usage.unfinished++;
    this.usage.bytes += storedBytes;
    this.jobs.set(status.id, job);
    if (idempotency) this.byKey.set(idempotency.key, job);
    this.queue.set(job, request);
    this.startMore();
    return status;
  }

  async status(id: string): Promise<JobStatus | undefined> {
    return this.jobs.get(id)?.status;
  }

  async image(id: string): Promise<Uint8Array | undefined> {
    return this.jobs.get(id)?.image;
  }

  async remove(id: string): Promise<boolean> {
    const job = this.jobs.get(id);
    if (job) this.forget(job);
    return job !== undefined;
  }

  async countQueued(): Promise<number> {
    return this.queue.size;
  }

  pause(): void {
    this.isPaused = true;
  }

  async close(): Promise<void> {
    for (const job of this.jobs.values()) this.forget(job);
  }

  private startMore(): void {
    for (const [job, request] of this.queue) {
      if (this.isPaused || this.running >= this.runner.concurrency) return;
      this.queue.delete(job);
      void this.run(job, request);
    }
  }

  private async run(job: Job, { body, query }: JobRequest): Promise<void> {
    const { signal } = job.controller;
    clearTimeout(job.timer);
    const setProgress = (progress: number): void => {
      job.status = { id: job.status.id, state: "running", progress };
    };
    this.running++;
    let result: JobResult | undefined;
    for (let starts = 0; starts < MAX_STARTS && !result && !signal.aborted; starts++) {
      setProgress(0);
      // Each attempt gets a copy, since the body is transferred to the worker and is lost if that dies.
      result = await this.runner.run({ body: await copyOf(body), query }, signal, setProgress);
    }
    if (!signal.aborted) this.finish(job, result ?? { error: startedTooOften() });
    this.running--;
    this.startMore();
  }

  private finish(job: Job, wanted: JobResult): void {
    const { id } = job.status;
    const others = this.usage.bytes - job.storedBytes;
    const isTooLarge = "picture" in wanted && others + resultBytes(wanted) > this.settings.storeBytes;
    const result = isTooLarge ? { error: noRoomForPicture(wanted.picture.bytes.length) } : wanted;
    if ("error" in result) job.status = { id, state: "failed", error: result.error };
    else [job.status, job.image] = [{ id, state: "done", ...pictureInfo(result.picture) }, result.picture.bytes];
    job.storedBytes = resultBytes(result);
    job.timer = setTimeout(() => this.forget(job), this.settings.keepMs);
    job.release();
    this.usage.unfinished--;
    this.usage.bytes = others + job.storedBytes;
    this.queue.delete(job);
    this.runner.report(id, result);
  }

  private forget(job: Job): void {
    const { id, state } = job.status;
    clearTimeout(job.timer);
    this.jobs.delete(id);
    this.queue.delete(job);
    if (job.idempotency) this.byKey.delete(job.idempotency.key);
    this.usage.bytes -= job.storedBytes;
    if (state === "done" || state === "failed") return;
    job.controller.abort();
    job.release();
    this.usage.unfinished--;
    this.runner.report(id, "cancelled");
  }
}
