/**
 * Runs a third-party model reader that is built with Emscripten.
 *
 * Each file gets a new instance, which is garbage afterwards. A Wasm heap never shrinks, a trap leaves it in any state,
 * and C++ containers that hash addresses would let one file change the next one's result.
 * The deadline needs nothing here: the pool ends the thread, which stops Wasm code too.
 */

import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { RequestError } from "../scene/errors.js";
import { claimMemory } from "../scene/memory.js";
import { unreadable } from "./problems.js";

const PAGE_BYTES = 65536;
/** A 32-bit build stops growing at 2 GiB, so a failure above this is taken for a lack of memory. */
const FULL_HEAP_BYTES = 1.75 * 2 ** 30;

/** What to pass to an Emscripten factory. */
export interface EmscriptenOptions {
  print(): void;
  printErr(): void;
  instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): object;
}

export class WasmReader<Library> {
  private compiled?: Promise<WebAssembly.Module>;

  /** `format` is for messages. `wasmFile` is the package's binary, as an import would name it. */
  constructor(
    private readonly format: string,
    private readonly wasmFile: string,
    private readonly create: (options: EmscriptenOptions) => Promise<Library>,
  ) {}

  /** `work` must be synchronous, and must copy what it returns out of the library's heap. */
  async use<Result>(work: (library: Library) => Result): Promise<Result> {
    this.compiled ??= readFile(createRequire(import.meta.url).resolve(this.wasmFile)).then(WebAssembly.compile);
    const module = await this.compiled;
    const heap = new Heap();
    const library = await this.create({
      print() {},
      printErr() {},
      instantiateWasm(imports, receive) {
        const instance = new WebAssembly.Instance(module, imports);
        heap.watch(instance);
        receive(instance);
        return instance.exports;
      },
    });
    heap.claim(heap.bytes);

    // Emscripten's exit() sets the process's exit code.
    const { exitCode } = process;
    try {
      const result = work(library);
      if (heap.refusal) throw heap.refusal;
      return result;
    } catch (error) {
      throw heap.refusal ?? (error instanceof RequestError ? error : this.failure(error, heap.bytes));
    } finally {
      process.exitCode = exitCode;
    }
  }

  private failure(error: unknown, heapBytes: number): unknown {
    // A claim of `work`'s own may ask the pool for a restart.
    if (error instanceof Error && "neededBytes" in error) return error;
    if (heapBytes < FULL_HEAP_BYTES) {
      return unreadable(
        `The ${this.format} reader failed on this file, which is damaged or holds what it cannot read.`,
      );
    }
    return new RequestError(
      "limit_exceeded",
      `The ${this.format} reader ran out of memory at ${heapBytes} bytes. Send a smaller model, or export it as a mesh.`,
    );
  }
}

/** Claims an instance's memory from the pool's budget before it grows. */
class Heap {
  /** Emscripten swallows an error from `grow`, and reports a failed allocation instead. */
  refusal?: unknown;
  private memory?: WebAssembly.Memory;

  get bytes(): number {
    return this.memory?.buffer.byteLength ?? 0;
  }

  watch(instance: WebAssembly.Instance): void {
    const memory = Object.values(instance.exports).find((value) => value instanceof WebAssembly.Memory);
    if (!memory) throw new Error("The Wasm module exports no memory.");
    const grow = memory.grow.bind(memory);
    memory.grow = (pages) => {
      this.claim(Math.floor(pages) * PAGE_BYTES);
      return grow(pages);
    };
    this.memory = memory;
  }

  claim(bytes: number): void {
    try {
      claimMemory(bytes);
    } catch (error) {
      this.refusal = error;
      throw error;
    }
  }
}
