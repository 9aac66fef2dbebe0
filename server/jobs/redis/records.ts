import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import type { Query } from "../../request/query.js";
import { RequestError } from "../../scene/errors.js";
import type { JobSettings } from "../../settings/jobs.js";
import {
  ADMITTED_FRACTION,
  keyReused,
  noRoomForPicture,
  requestBytes,
  resultBytes,
  storeFull,
  tooManyJobs,
  type Usage,
  waitedTooLong,
} from "../rules.js";
import { type Idempotency, type JobRequest, type JobResult, type JobStatus, newJobId, pictureInfo } from "../store.js";
import { dropChunks, readChunks, writeChunks } from "./chunks.js";
import { isOutOfMemory } from "./errors.js";
import { FORMAT_VERSION, KEYS, LEASE_MS } from "./layout.js";
import { runScript } from "./scripts.js";

export interface Attempt {
  /** 1 for a job's first attempt. */
  count: number;
  /** Absent if the input has expired. */
  request?: JobRequest;
}

/** Jobs' states, inputs and pictures. BullMQ only says which is next. */
export class Records {
  constructor(
    private readonly redis: Redis,
    private readonly settings: JobSettings,
  ) {}

  /** `stale` are jobs that expired unfinished, and may still be in the queue. */
  async sweep(): Promise<{ usage: Usage; stale: string[] }> {
    const [unfinished, bytes, stale] = await runScript<[number, number, string[]]>(this.redis, "sweep");
    return { usage: { unfinished, bytes }, stale };
  }

  /** Gives the id, which is an earlier job's if the key is known. A new job must be confirmed within a lease. */
  async create(request: JobRequest, idempotency?: Idempotency): Promise<string> {
    const { redis, settings } = this;
    const id = newJobId();
    const key = idempotency ? KEYS.idempotency(idempotency.key) : "";
    const limits = [requestBytes(request), ADMITTED_FRACTION * settings.storeBytes, settings.maxUnfinished, LEASE_MS];
    const fields = [JSON.stringify(request.query), request.body.length, key, idempotency?.fingerprint ?? ""];
    try {
      await writeChunks(redis, KEYS.input(id), request.body);
      const [answer, given] = await runScript<string[]>(redis, "create", id, ...limits, ...fields);
      if (answer === "many") throw tooManyJobs(settings);
      if (answer === "full") throw storeFull(settings);
      if (answer === "reused") throw keyReused();
      if (answer === "repeated") dropChunks(redis, KEYS.input(id));
      return given;
    } catch (error) {
      dropChunks(redis, KEYS.input(id));
      throw error;
    }
  }

  async findByKey(key: string): Promise<{ id: string; fingerprint: string } | undefined> {
    const [id, fingerprint] = await this.redis.hmget(KEYS.idempotency(key), "id", "fingerprint");
    return id && fingerprint ? { id, fingerprint } : undefined;
  }

  confirm(id: string): Promise<void> {
    return runScript(this.redis, "confirm", id, this.settings.waitMs, this.settings.keepMs);
  }

  async status(id: string): Promise<JobStatus | undefined> {
    const [hasInput, [version, state, result, progress]] = await runScript<[number, string[]]>(this.redis, "read", id);
    if (!version) return undefined;
    if (Number(version) !== FORMAT_VERSION) throw fromNewerRelease();
    if (state === "done") return { id, state, ...JSON.parse(result) };
    if (state === "failed") return { id, state, error: JSON.parse(result) };
    if (!hasInput) return { id, state: "failed", error: waitedTooLong(this.settings) };
    // A worker of an earlier release stores no progress.
    return state === "running" ? { id, state, progress: Number(progress ?? 0) } : { id, state: "queued" };
  }

  async image(id: string): Promise<Uint8Array | undefined> {
    const status = await this.status(id);
    return status?.state === "done" ? readChunks(this.redis, KEYS.image(id), status.size) : undefined;
  }

  /** Gives nothing if the job has finished, or is gone. */
  async start(id: string): Promise<Attempt | undefined> {
    const { deadlineMs, waitMs, keepMs } = this.settings;
    const inputMs = deadlineMs + LEASE_MS + waitMs;
    const reply = await runScript<[number, string, string] | null>(this.redis, "start", id, inputMs, keepMs);
    if (!reply) return undefined;
    const [count, query, size] = reply;
    const body = await readChunks(this.redis, KEYS.input(id), Number(size));
    return { count, request: body && { body, query: JSON.parse(query) as Query } };
  }

  /** Stores an attempt's progress. False once the job is deleted, or another worker has started it. */
  async keepUp(id: string, { count }: Attempt, progress: number): Promise<boolean> {
    return (await runScript<number>(this.redis, "progress", id, count, progress)) === 1;
  }

  /** Gives the result that was stored, or nothing if the job no longer needed one. */
  async finish(id: string, result: JobResult): Promise<JobResult | undefined> {
    if ("error" in result) return (await this.end(id, result)) === "finished" ? result : undefined;
    const { bytes } = result.picture;
    const draft = KEYS.draft(randomUUID());
    let limit: string | undefined;
    try {
      await writeChunks(this.redis, draft, bytes);
      const answer = await this.end(id, result, draft);
      if (answer !== "full") return answer === "finished" ? result : undefined;
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
      limit = "Redis's maxmemory";
    } finally {
      dropChunks(this.redis, draft);
    }
    return this.finish(id, { error: noRoomForPicture(bytes.length, limit) });
  }

  remove(id: string): Promise<void> {
    return runScript(this.redis, "remove", id);
  }

  private end(id: string, result: JobResult, draft = ""): Promise<"finished" | "full" | "gone"> {
    const { storeBytes, keepMs } = this.settings;
    const [state, payload] = "error" in result ? ["failed", result.error] : ["done", pictureInfo(result.picture)];
    const args = [state, JSON.stringify(payload), resultBytes(result), storeBytes, keepMs, draft];
    return runScript(this.redis, "finish", id, ...args);
  }
}

function fromNewerRelease(): RequestError {
  const detail = "The job was stored by a newer release than this server runs. Try again, or upgrade the server.";
  return new RequestError("overloaded", detail);
}
