import { createRequire } from "node:module";
import { Piscina } from "piscina";
// With glibc, libvips is unloaded when the last thread that loaded it ends. This thread outlives every worker.
import "sharp";
import { compileCore } from "../render/core.js";
import type { Picture, RenderRequest } from "../render/index.js";
import type { Facts } from "../render/inspect.js";
import { RequestError } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import type { Outcome, Results, Task, WorkerData } from "./messages.js";

export interface PoolSettings {
  workers: number;
  /** Requests that may wait, beside those being drawn. */
  maxQueue: number;
  /** Counts the wait for a worker too. */
  deadlineMs: number;
  limits: Limits;
}

/** Worker threads behind a bounded queue and a deadline. */
export class RenderPool {
  // Counted here, as Piscina's own bound does not cover tasks that can be aborted.
  private accepted = 0;

  private constructor(
    private readonly threads: Piscina,
    private readonly settings: PoolSettings,
  ) {}

  /** Resolves when every worker has drawn a picture. `onError` hears of a worker that fails between tasks. */
  static async start(settings: PoolSettings, onError: (error: Error) => void): Promise<RenderPool> {
    const workerData: WorkerData = { core: await compileCore(), limits: settings.limits };
    const threads = new Piscina({
      filename: createRequire(import.meta.url).resolve("#worker"),
      minThreads: settings.workers,
      maxThreads: settings.workers,
      stricterFIFO: true,
      // A worker that sleeps in Atomics.wait runs no finalisers, and so keeps its last request's memory.
      atomics: "disabled",
      workerData,
    });
    threads.on("error", onError);
    try {
      await Promise.all(threads.threads.map(() => threads.run(null, { name: "ping" })));
    } catch (error) {
      await threads.destroy();
      throw error;
    }
    return new RenderPool(threads, settings);
  }

  /** Throws `overloaded` if a request would be turned away now. */
  checkRoom(): void {
    const { workers, maxQueue } = this.settings;
    if (this.accepted < workers + maxQueue) return;
    const detail = `Every worker is busy and the queue is at its limit of ${maxQueue} (SHADELINE_MAX_QUEUE).`;
    throw new RequestError("overloaded", `${detail} Try again shortly.`);
  }

  /** A body that fills its ArrayBuffer is moved to the worker, and is empty afterwards. */
  render(request: RenderRequest): Promise<Picture> {
    return this.run({ kind: "render", request });
  }

  /** Takes the body as `render` does. */
  inspect(request: RenderRequest): Promise<Facts> {
    return this.run({ kind: "inspect", request });
  }

  close(): Promise<void> {
    return this.threads.destroy();
  }

  private async run<Kind extends keyof Results>(task: Task<Kind>): Promise<Results[Kind]> {
    this.checkRoom();
    this.accepted++;
    try {
      const outcome = await this.runWithDeadline(task);
      if ("problem" in outcome) throw RequestError.fromProblem(outcome.problem);
      return outcome.result;
    } finally {
      this.accepted--;
    }
  }

  private async runWithDeadline<Kind extends keyof Results>(task: Task<Kind>): Promise<Outcome<Kind>> {
    const { deadlineMs } = this.settings;
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), deadlineMs);
    try {
      // On abort, Piscina ends the thread and starts another.
      return await this.threads.run(task, { signal: deadline.signal, transferList: movableBuffers(task.request) });
    } catch (error) {
      if (!deadline.signal.aborted) throw error;
      const detail = `The answer was not ready within ${deadlineMs} ms (SHADELINE_DEADLINE_MS).`;
      throw new RequestError("deadline_exceeded", `${detail} Ask for fewer pixels, samples or triangles.`);
    } finally {
      clearTimeout(timer);
    }
  }
}

function movableBuffers({ body }: RenderRequest): ArrayBuffer[] {
  return body?.buffer instanceof ArrayBuffer && body.length === body.buffer.byteLength ? [body.buffer] : [];
}
