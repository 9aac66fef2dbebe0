/** Loads manifold-3d on first use, with a bound on its memory. */

import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import type { ManifoldToplevel } from "manifold-3d";
import { WasmDecoder } from "../../parsing/wasm-decoder.js";
import { BooleanFailure } from "./work.js";

/** Two small meshes can cross in very many places, so counting their triangles is not enough. */
const MAX_HEAP_BYTES = 2 ** 30;
const PAGE_BYTES = 2 ** 16;

export const library = new WasmDecoder(async () => {
  const { default: create } = await import("#manifold");
  const code = await WebAssembly.compile(await readFile(createRequire(import.meta.url).resolve("#manifold.wasm")));
  let memory: WebAssembly.Memory;
  let isFull = false;
  const quiet = () => undefined;
  const options = {
    print: quiet,
    printErr: quiet,
    // The library does not export its memory, so this is the only way to see it.
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void {
      const instance = new WebAssembly.Instance(code, imports);
      [memory] = Object.values(instance.exports).filter((value) => value instanceof WebAssembly.Memory);
      const grow = memory.grow.bind(memory);
      memory.grow = (pages) => {
        isFull = memory.buffer.byteLength + pages * PAGE_BYTES > MAX_HEAP_BYTES;
        if (isFull) throw new RangeError("The heap is full.");
        return grow(pages);
      };
      receive(instance);
    },
  };
  // The package's types leave out Emscripten's options.
  const manifold = await (create as (options: object) => Promise<ManifoldToplevel>)(options);
  manifold.setup();
  return {
    manifold,
    get HEAP8(): Int8Array {
      return new Int8Array(memory.buffer);
    },
    /** A C++ exception arrives as a number, and a trap as a RuntimeError. Anything else is not the library's. */
    explain(error: unknown): unknown {
      if (isFull) return new BooleanFailure("the operation needs more than 1 GiB of memory");
      const isTrap = typeof error === "number" || error instanceof WebAssembly.RuntimeError;
      return isTrap ? new BooleanFailure("the operation fails on its meshes") : error;
    },
  };
});
