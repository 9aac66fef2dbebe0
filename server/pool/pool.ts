import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { Piscina } from "piscina";
// With glibc, libvips is unloaded when the last thread that loaded it ends. This thread outlives every worker.
import "sharp";
import { compileOptimisedCore } from "../render/core.js";
import type { Facts } from "../render/inspect.js";
import type { Picture } from "../render/picture.js";
import type { RenderRequest } from "../request/index.js";
import { RequestError } from "../scene/errors.js";
import type { PoolSettings } from "../settings/index.js";
import { createBalancer, fingerprint, routeBy } from "./affinity.js";
import type { BodyBuffers } from "./body-buffers.js";
import { closed, explainFault, heapRanOut, tooLate } from "./failures.js";
import { GRACE_MS, Helpers } from "./helpers.js";
import type { MemoryBudget } from "./memory-budget.js";
import {
  type HelpMessage,
  inputBytes,
  inputsOf,
  type Outcome,
  type Scanned,
  type TaskBudget,
  type Tasks,
  type WorkerData,
  type WorkerMessage,
} from "./messages.js";
import { PoolMemory, workerCacheBytes } from "./pool-memory.js";
import type { Progress, ProgressMessage } from "./progress.js";
import type { Renderer, RunOptions } from "./renderer.js";
import { SourcesNeeded } from "./sources-needed.js";

const REFILL_MS = 500;
/** Before a request that gave up its memory starts again, so that others get its worker first. */
const RESTART_MS = 50;
/** For this long after two requests have overlapped, another is likely to want the idle workers. */
const CROWDED_MS = 1000;
/** Only a picture that takes this long gets helpers then. */
const MIN_SHARED_MS_IN_CROWD = 250;

interface PoolEvents {
  picture: [Picture];
  death: [Error];
  restart: [];
}

/** What all the tasks of one request share: its abort signal, its deadline and its place in the memory budget. */
interface RequestState {
  signal: AbortSignal;
  /** The deadline, as `Date.now` counts. */
  deadlineAt: number;
  /** The request's place in the order of arrival. */
  serial: number;
  /** Whether the caller has reserved memory for the input. */
  isReserved: boolean;
  /** The furthest that a worker has reported. */
  progress?: Progress;
  onProgress?(fraction: number): void;
  onHelpWanted?(call: HelpMessage["helpWanted"]): void;
}

/** Worker threads behind a queue and a deadline. Callers bound the queue. */
export class RenderPool implements Renderer {
  readonly buffers: BodyBuffers;
  readonly budget: MemoryBudget;
  readonly events = new EventEmitter<PoolEvents>();
  /** Tasks that run or wait, oldest first. A split picture is one request, and several of these. */
  private readonly tasks: RequestState[] = [];
  /** Of the pictures that are being drawn. */
  private readonly helpers = new Map<RequestState, Helpers>();
  private readonly memory: PoolMemory;
  private requestCount = 0;
  private openRequests = 0;
  /** When a request last came while another was under way. */
  private crowdedAt = -Infinity;
  private isClosed = false;

  private constructor(
    private readonly threads: Piscina,
    private readonly settings: PoolSettings,
  ) {
    this.memory = new PoolMemory(threads, settings, () => this.tasks.length === 0);
    ({ buffers: this.buffers, budget: this.budget } = this.memory);
    threads.on("error", (error) => this.events.emit("death", error));
    threads.on("message", (message: WorkerMessage) => {
      if ("progress" in message) this.noteProgress(message);
      if ("helpWanted" in message) this.stateOf(message.serial)?.onHelpWanted?.(message.helpWanted);
    });
    threads.on("workerCreate", () => this.events.emit("restart"));
    threads.on("workerDestroy", () => setTimeout(() => this.refill(), REFILL_MS).unref());
  }

  /** Resolves when every worker has drawn a picture. */
  static async start(settings: PoolSettings): Promise<RenderPool> {
    const workerData: WorkerData = {
      core: await compileOptimisedCore(),
      limits: settings.limits,
      clearChannel: randomUUID(),
      modelCacheBytes: workerCacheBytes(settings),
    };
    const threads = new Piscina({
      filename: createRequire(import.meta.url).resolve("#worker"),
      name: "ping",
      minThreads: settings.workers,
      maxThreads: settings.workers,
      stricterFIFO: true,
      loadBalancer: createBalancer(),
      // A worker that sleeps in Atomics.wait runs no finalisers, and so keeps its last request's memory.
      atomics: "disabled",
      // On Linux the HTTP thread then gets a core at once, however busy the workers are.
      niceIncrement: 5,
      workerData,
    });
    // A worker that cannot start fails its ping, too.
    threads.on("error", () => {});
    try {
      await Promise.all(threads.threads.map(() => threads.run(null, { name: "ping" })));
    } catch (error) {
      await threads.destroy();
      throw error;
    }
    return new RenderPool(threads, settings);
  }

  async render(sent: RenderRequest, options: RunOptions = {}): Promise<Picture> {
    const request = { ...sent, defaults: this.settings.defaults };
    const draw = async (state: RequestState): Promise<Picture> => {
      state.onHelpWanted = (call) => this.sendHelpers(request, call, state);
      try {
        return await this.run("render", { request, minSharedMs: this.minSharedMs }, state);
      } finally {
        this.dismissHelpersOf(state);
      }
    };
    // A caller with a deadline of its own is a job already, or the command.
    const picture = await this.supervise(options, draw, options.deadline === undefined);
    this.events.emit("picture", picture);
    return picture;
  }

  inspect(sent: RenderRequest, options: RunOptions = {}): Promise<Facts> {
    const request = { ...sent, defaults: this.settings.defaults };
    return this.supervise(options, (state) => this.run("inspect", { request }, state));
  }

  /** Lists what a file refers to. Its bytes are moved to a worker and back. */
  scan(body: Uint8Array, isLibrary: boolean, options: RunOptions = {}): Promise<Scanned> {
    return this.supervise(options, (state) => this.run("scan", { request: { body }, isLibrary }, state));
  }

  close(): Promise<void> {
    this.isClosed = true;
    this.memory.close();
    return this.threads.destroy();
  }

  get busy(): number {
    return Math.min(this.tasks.length, this.settings.workers);
  }

  get waiting(): number {
    return this.tasks.length - this.busy;
  }

  private get idleWorkers(): number {
    return this.settings.workers - this.busy;
  }

  private get minSharedMs(): number | undefined {
    if (this.openRequests >= this.settings.workers) return undefined;
    return performance.now() - this.crowdedAt < CROWDED_MS ? MIN_SHARED_MS_IN_CROWD : 0;
  }

  private stateOf(serial: number): RequestState | undefined {
    return this.tasks.find((each) => each.serial === serial);
  }

  private noteProgress({ serial, progress }: ProgressMessage): void {
    const state = this.stateOf(serial);
    if (!state || progress.fraction <= (state.progress?.fraction ?? -1)) return;
    state.progress = progress;
    state.onProgress?.(progress.fraction);
  }

  /** Stops all of a request's tasks at its deadline, or when its caller has gone. */
  private async supervise<Result>(
    options: RunOptions,
    work: (state: RequestState) => Promise<Result>,
    couldBeJob = false,
  ): Promise<Result> {
    const { deadlineMs, workers } = this.settings;
    const { signal: callerSignal, deadline = { ms: deadlineMs, setting: "SHADELINE_DEADLINE_MS" } } = options;
    callerSignal?.throwIfAborted();
    if (this.openRequests++ > 0) this.crowdedAt = performance.now();
    const controller = new AbortController();
    const state: RequestState = {
      signal: controller.signal,
      deadlineAt: Date.now() + deadline.ms,
      serial: this.requestCount++,
      isReserved: options.reserve !== undefined,
      onProgress: options.onProgress,
    };
    const timers = [setTimeout(() => controller.abort(tooLate(deadline, state.progress, couldBeJob)), deadline.ms)];
    const abandon = (): void => {
      const isRunning = this.tasks.indexOf(state) < workers;
      if (isRunning) timers.push(setTimeout(() => controller.abort(callerSignal?.reason), GRACE_MS));
      else controller.abort(callerSignal?.reason);
    };
    callerSignal?.addEventListener("abort", abandon);
    try {
      return await work(state);
    } catch (error) {
      throw state.signal.aborted ? state.signal.reason : error;
    } finally {
      callerSignal?.removeEventListener("abort", abandon);
      timers.forEach(clearTimeout);
      this.openRequests--;
      this.budget.forget(state.serial);
    }
  }

  private sendHelpers(sent: RenderRequest, call: HelpMessage["helpWanted"], state: RequestState): void {
    const { inputs, framebuffer } = call;
    const input = { request: { ...sent, ...inputs }, framebuffer };
    // With a signal of their own, helpers that stop in time outlive the deadline, and can serve the next request.
    const help = (signal: AbortSignal): Promise<undefined> => this.run("help", input, { ...state, signal });
    // A worker that is just leaving another picture counts as free.
    const taken = [...this.helpers.values()].reduce((sum, { activeCount }) => sum + activeCount, this.openRequests);
    const count = Math.min(call.count, this.settings.workers - taken);
    if (count > 0) this.helpers.set(state, new Helpers(framebuffer, count, help));
  }

  private dismissHelpersOf(state: RequestState): void {
    state.onHelpWanted = undefined;
    this.helpers.get(state)?.dismiss();
    this.helpers.delete(state);
  }

  private async run<Name extends keyof Tasks>(
    name: Name,
    input: Tasks[Name]["input"],
    state: RequestState,
    expectedBytes = 0,
  ): Promise<Tasks[Name]["result"]> {
    // Piscina would start a new thread for the task.
    if (this.isClosed) throw closed();
    const isHelper = name === "help";
    const size = inputBytes(input.request);
    const taskBudget: TaskBudget = {
      ...this.memory.taskBudget,
      serial: state.serial,
      uploadBytes: state.isReserved ? size : 0,
      // A helper copies its input.
      inputBytes: state.isReserved && !isHelper ? 0 : size,
      expectedBytes,
      mayWait: !isHelper,
    };
    if (!isHelper && this.idleWorkers < 1) for (const helpers of this.helpers.values()) helpers.dismiss();
    const route = routeBy(name === "render" ? fingerprint(input.request) : undefined);
    this.tasks.push(state);
    // On abort, Piscina ends the thread and starts another.
    const options = { name, signal: state.signal, transferList: this.movable(input.request) };
    const outcome: Outcome<Tasks[Name]["result"]> = await this.threads
      .run({ ...input, ...route, stopAt: state.deadlineAt, taskBudget }, options)
      .catch((error) => Promise.reject(state.signal.aborted ? error : this.workerDied(error)))
      .finally(() => this.tasks.splice(this.tasks.indexOf(state), 1));
    if ("restart" in outcome) {
      if (isHelper) return undefined;
      // One worker alone needs less.
      this.dismissHelpersOf(state);
      this.buffers.lendAgain(outcome.restart.body);
      await sleep(RESTART_MS, undefined, { signal: state.signal });
      const request = { ...input.request, ...outcome.restart };
      return this.run(name, { ...input, request, minSharedMs: undefined }, state, outcome.neededBytes);
    }
    if ("wanted" in outcome) {
      this.buffers.lendAgain(outcome.body);
      throw new SourcesNeeded(outcome.wanted, outcome.body);
    }
    if ("problem" in outcome) throw RequestError.fromProblem(outcome.problem);
    if ("fault" in outcome) throw explainFault(outcome.fault);
    if (outcome.spare) this.buffers.keep(outcome.spare);
    return outcome.result;
  }

  /** Once a worker has died while starting, Piscina starts others only for a new task. Waiting tasks would starve. */
  private refill(): void {
    if (this.isClosed || this.threads.threads.length >= this.settings.workers) return;
    this.threads.run(null, { name: "ping" }).catch(() => {});
  }

  private movable(request: RenderRequest): ArrayBuffer[] {
    return inputsOf(request).flatMap((bytes) => this.buffers.movable(bytes));
  }

  /** What to tell the caller whose worker died. */
  private workerDied(error: NodeJS.ErrnoException): RequestError {
    // Closing ends the workers, and fails the tasks that they still had.
    if (this.isClosed) return closed();
    this.events.emit("death", error);
    return error.code === "ERR_WORKER_OUT_OF_MEMORY"
      ? heapRanOut()
      : new RequestError("overloaded", "The worker that had this request stopped, and is being replaced. Try again.");
  }
}
