/** The pool's side of the memory budget: it answers the workers, and cleans up this thread when nothing is drawn. */
import { BroadcastChannel } from "node:worker_threads";
import type { Piscina } from "piscina";
import { LINGER_MS } from "../render/core.js";
import container from "../settings/container.cjs";
import type { PoolSettings } from "../settings/index.js";
import { BodyBuffers } from "./body-buffers.js";
import { collectGarbage } from "./free.js";
import { MemoryBudget } from "./memory-budget.js";
import { VERDICTS, type WorkerData, type WorkerMessage } from "./messages.js";

const DEFAULT_FRACTION = 0.8;
/** For what no request is charged: small allocations, and garbage on this thread. */
const MARGIN_BYTES = 48 << 20;
const MIN_DEFAULT_BYTES = 32 << 20;
/** The fraction of the budget that the workers together may keep between requests, and that a spare buffer may be. */
const KEPT_FRACTION = { workers: 1 / 2, buffer: 1 / 16 };
/** A collection stops this thread for some tens of milliseconds, so a little growth is left alone. */
const IGNORED_GROWTH_BYTES = 96 << 20;

/** In a small container, the idle process itself takes more than the 20% that DEFAULT_FRACTION leaves. */
export function defaultMemoryBytes(usableBytes: number, idleBytes: number): number {
  const left = Math.max(usableBytes - idleBytes - MARGIN_BYTES, MIN_DEFAULT_BYTES);
  return Math.floor(Math.min(DEFAULT_FRACTION * usableBytes, left));
}

/** One worker's share. The caches get at most half of what the workers may keep, since their cores need the rest. */
export function workerCacheBytes({ modelCacheBytes = 0, memoryBytes = Infinity, workers }: PoolSettings): number {
  return Math.floor(Math.min(modelCacheBytes, (KEPT_FRACTION.workers * memoryBytes) / 2) / workers);
}

export class PoolMemory {
  readonly buffers: BodyBuffers;
  readonly budget: MemoryBudget;
  private channel?: BroadcastChannel;
  private readonly cleaning: NodeJS.Timeout;
  private readonly maxKeptBytes: number;

  /** Call it once the workers are warm. */
  constructor(threads: Piscina, { memoryBytes, deadlineMs, workers }: PoolSettings, isIdle: () => boolean) {
    const idleBytes = process.memoryUsage.rss();
    const limit = memoryBytes ?? defaultMemoryBytes(container.usableMemory(), idleBytes);
    this.maxKeptBytes = (KEPT_FRACTION.workers * limit) / workers;
    this.channel = new BroadcastChannel((threads.options.workerData as WorkerData).clearChannel);
    this.channel.unref();
    this.buffers = new BodyBuffers(KEPT_FRACTION.buffer * limit);
    this.budget = new MemoryBudget(limit, deadlineMs, {
      bytes: () => this.buffers.keptBytes,
      clear: () => this.buffers.clear(),
      clearWorkers: () => this.channel?.postMessage(null),
    });
    this.listenTo(threads);
    this.cleaning = setInterval(() => {
      if (isIdle() && process.memoryUsage.rss() > idleBytes + IGNORED_GROWTH_BYTES) collectGarbage();
    }, LINGER_MS).unref();
  }

  /** What every task is told. */
  get taskBudget(): { limit: number; maxKeptBytes: number } {
    return { limit: this.budget.limit, maxKeptBytes: this.maxKeptBytes };
  }

  close(): void {
    clearInterval(this.cleaning);
    this.channel?.close();
    this.channel = undefined;
  }

  private listenTo(threads: Piscina): void {
    const watched = new WeakSet<object>();
    threads.on("message", (message: WorkerMessage) => {
      if (!("threadId" in message)) return;
      const { threadId } = message;
      const thread = threads.threads.find((each) => each.threadId === threadId);
      if (!thread) return;
      if (!watched.has(thread)) watched.add(thread.once("exit", () => this.budget.settle(threadId, 0)));
      if ("heldBytes" in message) return this.budget.settle(threadId, message.heldBytes);
      this.budget.requestMemory(threadId, message.memoryRequest, (verdict) => {
        Atomics.store(message.verdict, 0, VERDICTS.indexOf(verdict));
        Atomics.notify(message.verdict, 0);
      });
    });
  }
}
