/** Compiles the WebAssembly core, and creates, grows, reuses and drops this thread's instance. */
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { instantiate } from "#core";
import { RequestError } from "../scene/errors.js";
import { claimMemory } from "../scene/memory.js";

export type Core = Awaited<ReturnType<typeof instantiate>>;

const PAGE_BYTES = 1 << 16;
const MAX_BYTES = 65535 * PAGE_BYTES;
/** The core calls `growArena` each time it has used this much more, so that the memory budget keeps up. */
const STEP_BYTES = 1 << 20;
/** Wasm memory never shrinks, so a larger instance is dropped. Smaller ones are kept: fresh pages are slow. */
const MAX_KEPT_BYTES = 512 * 1024 * 1024;
/** Large models come in batches, so memory that is too large to keep waits this long for the next. */
export const LINGER_MS = 10_000;
/** Only Node 20's V8 may have these switched while it runs. Later ones inline by Liftoff's feedback, and 26 aborts. */
const QUICK_START_FLAGS = process.versions.v8.startsWith("11.")
  ? ["liftoff", "wasm-lazy-compilation", "wasm-dynamic-tiering"]
  : [];

let compiled: Promise<WebAssembly.Module> | undefined;
let idle: Core | undefined;
let lingering: NodeJS.Timeout | undefined;
let useCount = 0;
const uses = new WeakMap<Core, { current: number; previous: number }>();

/** The memory of this thread's instance. A pool's worker has one instance at a time, and budgets by these. */
export const coreUsage = {
  /** The most that was used since the worker last set this to 0. */
  usedBytes: 0,
  /** The most that was ever used. */
  touchedBytes: 0,
  reservedBytes: 0,
};

function compileCore(): Promise<WebAssembly.Module> {
  compiled ??= readFile(createRequire(import.meta.url).resolve("#core.wasm")).then(WebAssembly.compile);
  return compiled;
}

/**
 * Compiles the whole core with the optimising compiler, for a server. By default V8 compiles each function when it
 * is first called, and optimises it only after it has run for a while.
 * The flags belong to the process, so they are put back for the decoders, most of whose code never runs.
 */
export async function compileOptimisedCore(): Promise<WebAssembly.Module> {
  for (const flag of QUICK_START_FLAGS) setFlagsFromString(`--no-${flag}`);
  try {
    return await compileCore();
  } finally {
    for (const flag of QUICK_START_FLAGS) setFlagsFromString(`--${flag}`);
  }
}

/** Lets a worker share the main thread's compiled code. */
export function useCore(module: WebAssembly.Module): void {
  compiled = Promise.resolve(module);
}

/** Runs `work` on an empty core. Views of the core's memory hold until it settles. */
export async function withCore<T>(work: (core: Core) => T | Promise<T>): Promise<T> {
  const reused = idle;
  idle = undefined;
  clearTimeout(lingering);
  const core = reused ?? (await createCore());
  uses.set(core, { current: ++useCount, previous: usesOf(core).current });
  let isReusable = true;
  try {
    core.resetArena();
    return await work(core);
  } catch (error) {
    isReusable = error instanceof RequestError && !core.ranOutOfMemory();
    throw error;
  } finally {
    if (isReusable) keepForReuse(core);
    else dropCore();
  }
}

/** The serial numbers of this call of `withCore`, and of the one whose work is still in the core's memory, or else 0. */
export function usesOf(core: Core): { current: number; previous: number } {
  return uses.get(core) ?? { current: 0, previous: 0 };
}

/** Faults in the first pages, so that a request does not. */
export function touchCore(bytes: number): Promise<void> {
  return withCore((core) => core.touchArena(bytes));
}

/** Drops the idle instance. The next garbage collection frees its memory. */
export function dropCore(): void {
  idle = undefined;
  coreUsage.touchedBytes = coreUsage.reservedBytes = 0;
}

async function createCore(): Promise<Core> {
  const arena = { growArena: (bytes: number): number => grow(core.memory, bytes) };
  const core: Core = await instantiate(await compileCore(), { arena }).catch((error) => {
    throw error instanceof RangeError ? systemRefused("to start the renderer") : error;
  });
  return core;
}

/** Makes room for at least `bytes`, and returns how much the core may now use. */
function grow(memory: WebAssembly.Memory, bytes: number): number {
  if (bytes > MAX_BYTES) {
    const detail = `The scene needs at least ${bytes} bytes, over the 4 GiB that one render can address.`;
    throw new RequestError("limit_exceeded", `${detail} Send fewer triangles or pixels.`);
  }
  const allowed = Math.min(STEP_BYTES * Math.ceil(bytes / STEP_BYTES), MAX_BYTES);
  coreUsage.usedBytes = Math.max(coreUsage.usedBytes, allowed);
  // The budget reads the core's part from `coreUsage`.
  claimMemory(0);
  const reserved = memory.buffer.byteLength;
  // Growing costs a garbage collection, so it goes in large steps if it can. Untouched pages are free.
  const sizes = [Math.min(Math.max(allowed, 2 * reserved), MAX_BYTES), allowed];
  if (allowed > reserved && !sizes.some((size) => tryToGrow(memory, size - reserved))) {
    throw systemRefused(`to grow the renderer to ${allowed} bytes`);
  }
  coreUsage.touchedBytes = Math.max(coreUsage.touchedBytes, allowed);
  coreUsage.reservedBytes = memory.buffer.byteLength;
  return allowed;
}

function tryToGrow(memory: WebAssembly.Memory, bytes: number): boolean {
  try {
    memory.grow(bytes / PAGE_BYTES);
    return true;
  } catch {
    return false;
  }
}

function systemRefused(purpose: string): RequestError {
  const detail = `The system refused the memory ${purpose}: it has too little left, or limits this process (ulimit).`;
  return new RequestError("limit_exceeded", `${detail} Send fewer triangles or pixels.`);
}

/** Keeps the instance for the next request, unless it holds much more memory than is needed. */
function keepForReuse(core: Core): void {
  const heldBytes = core.memory.buffer.byteLength;
  const isLarge = heldBytes > MAX_KEPT_BYTES;
  idle = core;
  clearTimeout(lingering);
  // Memory doubles as it grows, so a request that used under a quarter did not need this much.
  if (isLarge && core.markArena() >>> 0 < heldBytes / 4) dropCore();
  else if (isLarge) lingering = setTimeout(dropCore, LINGER_MS).unref();
}

/** Copies an array to an address in the core's memory. */
export function copyIn(core: Core, address: number, array: ArrayBufferView): void {
  new Uint8Array(core.memory.buffer).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
}
