/** A worker's side of the memory budget: it asks before it allocates, and gives back what it has kept. */
import { getHeapStatistics } from "node:v8";
import { BroadcastChannel, parentPort, threadId } from "node:worker_threads";
import { clearBufferPool } from "../parsing/buffer-pool.js";
import type { ModelCache } from "../render/cache/index.js";
import { coreUsage, dropCore, LINGER_MS, touchCore } from "../render/core.js";
import { onClaim } from "../scene/memory.js";
import { collectGarbage } from "./free.js";
import { neverFits, noRoom } from "./memory-budget.js";
import { type MemoryMessage, type TaskBudget, VERDICTS } from "./messages.js";
import { TOUCHED_BYTES } from "./warm-up.js";

/** A task may take this much without asking, so small requests never wait. Larger claims grow in such steps. */
const STEP_BYTES = 8 << 20;

/** The task must give up its memory, and start again when `neededBytes` are free. */
export class RestartNeeded extends Error {
  constructor(readonly neededBytes: number) {
    super("There is no room for the request yet.");
  }
}

interface Task extends TaskBudget {
  claimedBytes: number;
  hasAsked: boolean;
  /** Remembered and thrown again, since a reader may mistake it for damage in the file and carry on. */
  refusal?: Error;
}

export class WorkerMemory {
  private task?: Task;
  /** What the budget counts for this worker. */
  private heldBytes = 0;
  /** What earlier tasks left outside the core: garbage, spare arrays and cached models. */
  private leftoverBytes = 0;
  /** The part of `leftoverBytes` that is cached models. */
  private cachedBytes = 0;
  private baselineBytes = heapBytes();
  private mustClear = false;
  /** Cached models outlast the other leftovers, unless the budget needs their room. */
  private mustClearCache = false;
  private warming?: Promise<void>;
  private settling?: () => void;
  private readonly verdict = new Int32Array(new SharedArrayBuffer(4));
  private idleTimerFired = false;
  private readonly idleTimer = setTimeout(() => {
    if (this.task) this.idleTimerFired = true;
    else this.clearSoon();
  }, LINGER_MS).unref();

  constructor(
    clearChannel: string,
    private readonly cache?: ModelCache,
  ) {
    onClaim((bytes) => this.claim(bytes));
    const channel = new BroadcastChannel(clearChannel);
    channel.onmessage = () => {
      this.mustClearCache = true;
      this.clearSoon();
    };
    channel.unref();
    if (cache) cache.onIdle = () => this.clearSoon();
  }

  async run<Result>(taskBudget: TaskBudget, work: () => Promise<Result>): Promise<Result> {
    this.settling?.();
    const task: Task = { ...taskBudget, claimedBytes: 0, hasAsked: false };
    this.task = task;
    await this.warming;
    coreUsage.usedBytes = 0;
    const end = (): void => {
      this.task = undefined;
      this.settling = () => this.settle(task);
      // After the answer has left.
      setImmediate(() => this.settling?.());
      if (task.refusal) throw task.refusal;
    };
    try {
      this.require(task, taskBudget.expectedBytes);
      this.claim(taskBudget.inputBytes);
      return await work();
    } finally {
      end();
    }
  }

  /**
   * For memory that the task can do without. False if there is no room now. Once it has some, the task starts again
   * where it would have waited or been refused.
   */
  tryToClaim(bytes: number): boolean {
    const { task } = this;
    if (!task || task.refusal) return false;
    const wider = { ...task, claimedBytes: task.claimedBytes + bytes, mayWait: false };
    const isRefused = neededBy(wider) > STEP_BYTES && this.ask(wider, neededBy(wider)) !== undefined;
    Object.assign(task, isRefused ? { hasAsked: wider.hasAsked } : wider);
    return !isRefused;
  }

  private claim(bytes: number): void {
    const { task } = this;
    if (!task) return;
    task.claimedBytes += bytes;
    this.require(task, neededBy(task));
  }

  private require(task: Task, neededBytes: number): void {
    if (!task.refusal && neededBytes > STEP_BYTES) task.refusal = this.ask(task, neededBytes);
    if (task.refusal) throw task.refusal;
  }

  /** Blocks the thread until the budget answers. Gives the error, if it refuses. */
  private ask(task: Task, neededBytes: number): Error | undefined {
    const { serial, uploadBytes, mayWait, limit } = task;
    const max = limit - uploadBytes;
    if (neededBytes > max) return mayWait ? neverFits(neededBytes + uploadBytes, limit) : new RestartNeeded(0);
    // The cache grows during a task when it copies the last model out of the core.
    const keptBytes = this.leftoverBytes + Math.max(0, (this.cache?.bytes ?? 0) - this.cachedBytes);
    const exact = keptBytes + Math.max(neededBytes, task.claimedBytes + beyondWarm(coreUsage.touchedBytes));
    if (exact <= this.heldBytes) return undefined;
    const bytes = exact + STEP_BYTES <= max / 2 ? exact + STEP_BYTES : exact;
    task.hasAsked = true;
    Atomics.store(this.verdict, 0, -1);
    post({ threadId, memoryRequest: { serial, bytes, neededBytes, uploadBytes, mayWait }, verdict: this.verdict });
    while (Atomics.load(this.verdict, 0) < 0) Atomics.wait(this.verdict, 0, -1);
    const verdict = VERDICTS[Atomics.load(this.verdict, 0)];
    if (verdict !== "granted")
      return verdict === "restart" ? new RestartNeeded(mayWait ? neededBytes : 0) : noRoom(limit);
    this.heldBytes = bytes;
    return undefined;
  }

  private settle(task: Task): void {
    this.settling = undefined;
    this.cachedBytes = this.cache?.bytes ?? 0;
    this.leftoverBytes = Math.max(this.cachedBytes, heapBytes() - this.baselineBytes);
    if (task.refusal || this.cachedBytes > task.maxKeptBytes) this.mustClearCache = true;
    const keptInCore = beyondWarm(coreUsage.touchedBytes);
    const kept = this.leftoverBytes + keptInCore;
    // Small requests do not keep a large core alive.
    if (coreUsage.usedBytes >= keptInCore / 4) this.idleTimer.refresh();
    else if (this.idleTimerFired) this.mustClear = true;
    this.idleTimerFired = false;
    const wasCoreDropped = coreUsage.touchedBytes === 0;
    if (this.mustClear || task.refusal || wasCoreDropped || kept > task.maxKeptBytes) this.clear();
    else if (task.hasAsked || Math.abs(kept - this.heldBytes) > STEP_BYTES) this.report(kept);
  }

  private clearSoon(): void {
    this.mustClear = true;
    if (this.settling) this.settling();
    else if (!this.task) this.clear();
  }

  private clear(): void {
    if (this.mustClearCache) this.cache?.clear();
    this.mustClear = this.mustClearCache = false;
    if (coreUsage.touchedBytes > TOUCHED_BYTES + STEP_BYTES) dropCore();
    clearBufferPool();
    collectGarbage();
    this.leftoverBytes = this.cachedBytes = this.cache?.bytes ?? 0;
    this.baselineBytes = heapBytes() - this.cachedBytes;
    this.report(this.cachedBytes > STEP_BYTES ? this.cachedBytes : 0);
    // So that the next small request finds its pages ready. If this fails, that request will say why.
    if (coreUsage.touchedBytes === 0) this.warming = touchCore(TOUCHED_BYTES).catch(() => {});
  }

  private report(heldBytes: number): void {
    this.heldBytes = heldBytes;
    post({ threadId, heldBytes });
  }
}

function neededBy({ claimedBytes }: Task): number {
  return claimedBytes + beyondWarm(coreUsage.usedBytes);
}

/** The core's memory beyond the pages that warm-up touches, which even an idle worker holds. */
function beyondWarm(coreBytes: number): number {
  return Math.max(0, coreBytes - TOUCHED_BYTES);
}

/** This thread's objects and buffers, live or not. V8 counts the core's memory too, whether it is touched or not. */
function heapBytes(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory - coreUsage.reservedBytes;
}

function post(message: MemoryMessage): void {
  parentPort?.postMessage(message);
}
