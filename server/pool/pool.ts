import { setMaxListeners } from "node:events";
import { createRequire } from "node:module";
import { Piscina } from "piscina";
// With glibc, libvips is unloaded when the last thread that loaded it ends. This thread outlives every worker.
import "sharp";
import { compileOptimisedCore } from "../render/core.js";
import type { Picture, RenderRequest } from "../render/index.js";
import type { Facts } from "../render/inspect.js";
import { type Canvas, dismissHelpers } from "../render/share.js";
import { RequestError } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import { BodyBuffers } from "./body-buffers.js";
import type { Outcome, Split, Tasks, WorkerData } from "./messages.js";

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
  readonly buffers = new BodyBuffers();
  // Counted here, as Piscina's own bound does not cover tasks that can be aborted.
  private accepted = 0;
  /** Tasks that run or wait. A split picture is one request, and several of these. */
  private tasks = 0;
  private readonly splitCanvases = new Set<Canvas>();

  private constructor(
    private readonly threads: Piscina,
    private readonly settings: PoolSettings,
  ) {}

  /** Resolves when every worker has drawn a picture. `onError` hears of a worker that fails between tasks. */
  static async start(settings: PoolSettings, onError: (error: Error) => void): Promise<RenderPool> {
    const workerData: WorkerData = { core: await compileOptimisedCore(), limits: settings.limits };
    const threads = new Piscina({
      filename: createRequire(import.meta.url).resolve("#worker"),
      name: "ping",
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

  /** A body that fills its ArrayBuffer, or came from `buffers`, is moved to the worker, and is empty afterwards. */
  render(request: RenderRequest): Promise<Picture> {
    return this.accept(async (signal) => {
      const answer = await this.run("render", { request, maySplit: this.idleWorkers > 1 }, signal);
      return "canvas" in answer ? this.renderSplit(request, answer, signal) : answer;
    });
  }

  /** Takes the body as `render` does. */
  inspect(request: RenderRequest): Promise<Facts> {
    return this.accept((signal) => this.run("inspect", { request }, signal));
  }

  close(): Promise<void> {
    return this.threads.destroy();
  }

  private get idleWorkers(): number {
    return this.settings.workers - this.tasks;
  }

  /** Counts a request in, and holds all its tasks to one deadline. */
  private async accept<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    this.checkRoom();
    if (this.idleWorkers < 1) this.splitCanvases.forEach(dismissHelpers);
    const { deadlineMs, workers } = this.settings;
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), deadlineMs);
    setMaxListeners(workers + 1, deadline.signal);
    this.accepted++;
    try {
      return await work(deadline.signal);
    } catch (error) {
      if (!deadline.signal.aborted) throw error;
      const detail = `The answer was not ready within ${deadlineMs} ms (SHADELINE_DEADLINE_MS).`;
      throw new RequestError("deadline_exceeded", `${detail} Ask for fewer pixels, samples or triangles.`);
    } finally {
      this.accepted--;
      clearTimeout(timer);
    }
  }

  private async renderSplit(sent: RenderRequest, split: Split, signal: AbortSignal): Promise<Picture> {
    const { body, canvas, mostShares, readMs } = split;
    const request = { ...sent, body };
    const length = Math.max(1, Math.min(mostShares, this.idleWorkers));
    this.splitCanvases.add(canvas);
    // Every share is waited for, even after one fails, so that none outlives the deadline.
    const shares = await Promise.allSettled(
      Array.from({ length }, (_, i) => this.run("share", { request, canvas, readMs, isHelper: i > 0 }, signal)),
    );
    this.splitCanvases.delete(canvas);
    for (const share of shares) if (share.status === "fulfilled" && share.value) return share.value;
    throw shares.find((share) => share.status === "rejected")?.reason;
  }

  private async run<Name extends keyof Tasks>(
    name: Name,
    input: Tasks[Name]["input"],
    signal: AbortSignal,
  ): Promise<Tasks[Name]["result"]> {
    this.tasks++;
    try {
      // On abort, Piscina ends the thread and starts another.
      const options = { name, signal, transferList: this.buffers.movable(input.request.body) };
      const outcome: Outcome<Tasks[Name]["result"]> = await this.threads.run(input, options);
      if ("problem" in outcome) throw RequestError.fromProblem(outcome.problem);
      if (outcome.spare) this.buffers.keep(outcome.spare);
      return outcome.result;
    } finally {
      this.tasks--;
    }
  }
}
