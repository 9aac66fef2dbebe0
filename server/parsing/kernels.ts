/**
 * Hosts the readers' hot loops, which are in `assembly/reading`. JavaScript is interpreted until it has run for a
 * while, which is most of a first reading. WebAssembly is quick from its first call.
 */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { RequestError } from "../scene/errors.js";
import { claimMemory } from "../scene/memory.js";

type KernelName =
  | "heapBase"
  | "scanRows"
  | "highestIndex"
  | "widenBox"
  | "gatherWords"
  | "exponentiate"
  | "sampleAt"
  | "compareNormals"
  | "hashPositions"
  | "addProbes"
  | "foldsOntoProbe";

/** Every argument is a number or an address. The functions are described where they are defined. */
type Kernels = Record<KernelName, (...args: number[]) => number> & { memory: WebAssembly.Memory };

const PAGE_BYTES = 1 << 16;
/** An instance starts with this much, of which only the pages that are used cost anything. One that grew is dropped. */
const KEPT_BYTES = 8 << 20;
const ALIGNMENT = 16;

let compiled: WebAssembly.Module | undefined;
let idle: Workspace | undefined;

/** An instance of the kernels, with its memory as an arena. */
export class Workspace {
  readonly kernels: Kernels;
  /** The whole memory. Allocating may replace these views. */
  bytes!: Uint8Array;
  words!: Uint32Array;
  private top = 0;
  private claimed = KEPT_BYTES;

  constructor() {
    compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve("#reading.wasm")));
    this.kernels = orRefused(() => new WebAssembly.Instance(compiled as WebAssembly.Module)).exports as Kernels;
    this.grow(KEPT_BYTES);
  }

  reset(): void {
    this.top = this.kernels.heapBase();
  }

  /** The bytes are whatever was there before. */
  allocate(size: number): number {
    const address = ALIGNMENT * Math.ceil(this.top / ALIGNMENT);
    this.top = address + size;
    if (this.top <= this.claimed) return address;
    claimMemory(this.top - this.claimed);
    this.claimed = this.top;
    if (this.top > this.bytes.length) this.grow(1.25 * this.top);
    return address;
  }

  zeros(size: number): number {
    const address = this.allocate(size);
    this.bytes.fill(0, address, address + size);
    return address;
  }

  copy({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const address = this.allocate(byteLength);
    this.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }

  /** A record whose fields are all 32-bit counts or addresses. */
  record(...fields: number[]): number {
    const address = this.allocate(4 * fields.length);
    this.words.set(fields, address / 4);
    return address;
  }

  private grow(size: number): void {
    const { memory } = this.kernels;
    orRefused(() => memory.grow(Math.ceil((size - memory.buffer.byteLength) / PAGE_BYTES)));
    this.bytes = new Uint8Array(memory.buffer);
    this.words = new Uint32Array(memory.buffer);
  }
}

/** Runs `work` on an empty workspace, which it must not keep. */
export function withWorkspace<Result>(work: (space: Workspace) => Result): Result {
  const space = idle ?? new Workspace();
  idle = undefined;
  space.reset();
  try {
    return work(space);
  } finally {
    if (space.bytes.length <= KEPT_BYTES) idle = space;
  }
}

function orRefused<Result>(allocate: () => Result): Result {
  try {
    return allocate();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const detail = "The system refused the memory to read the model: it has too little left, or limits this process";
    throw new RequestError("limit_exceeded", `${detail} (ulimit). Send fewer triangles.`);
  }
}
