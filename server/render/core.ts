/** The life of the WebAssembly core on this thread. */
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { instantiate } from "#core";
import { RequestError } from "../scene/errors.js";

export type Core = Awaited<ReturnType<typeof instantiate>>;

/** Wasm memory never shrinks, so a larger instance is dropped. Smaller ones are kept: fresh pages are slow. */
const MAX_KEPT_BYTES = 512 * 1024 * 1024;
/** Large models come in batches, so memory that is too large to keep waits this long for the next. */
export const LINGER_MS = 5000;
const QUICK_START_FLAGS = ["liftoff", "wasm-lazy-compilation", "wasm-dynamic-tiering"];

let compiled: Promise<WebAssembly.Module> | undefined;
let idle: Core | undefined;
let lingering: NodeJS.Timeout | undefined;

function compileCore(): Promise<WebAssembly.Module> {
  compiled ??= readFile(createRequire(import.meta.url).resolve("#core.wasm")).then(WebAssembly.compile);
  return compiled;
}

/**
 * For a server. V8 would compile each function when first called, and optimise it only once it had run for a while.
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
  const waiting = idle;
  idle = undefined;
  clearTimeout(lingering);
  const core = waiting ?? (await instantiate(await compileCore(), { env: {} }));
  let isSound = true;
  try {
    core.resetArena();
    return await work(core);
  } catch (error) {
    isSound = error instanceof RequestError;
    if (!core.ranOutOfMemory()) throw error;
    const detail = "The scene needs more than the 4 GiB that one render may use. Send fewer triangles or pixels.";
    throw new RequestError("limit_exceeded", detail);
  } finally {
    if (isSound) rest(core);
  }
}

function rest(core: Core): void {
  const heldBytes = core.memory.buffer.byteLength;
  const isLarge = heldBytes > MAX_KEPT_BYTES;
  // Memory doubles as it grows, so a request that used under a quarter did not need this much.
  if (isLarge && core.markArena() >>> 0 < heldBytes / 4) return;
  idle = core;
  clearTimeout(lingering);
  if (isLarge) lingering = setTimeout(() => (idle = undefined), LINGER_MS).unref();
}

/** Copies an array to an address that the core gave. */
export function copyIn(core: Core, address: number, array: ArrayBufferView): void {
  new Uint8Array(core.memory.buffer).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
}
