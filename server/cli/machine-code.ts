/**
 * The core as V8's optimising compiler left it at build time. Without this, a command ends before most of the core is
 * optimised. Node has no API for it, so this calls V8's own runtime functions.
 */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import savedCode from "./saved-code.cjs";

const FILE = fileURLToPath(new URL("core.v8", import.meta.url));

function readWasm(): Buffer {
  return readFileSync(createRequire(import.meta.url).resolve("#core.wasm"));
}

/** The flag is put back at once, since V8 refuses code that was saved under other flags. */
function callRuntime(name: string, ...args: unknown[]): unknown {
  const parameters = args.map((_, index) => `arg${index}`).join();
  setFlagsFromString("--allow-natives-syntax");
  const call = new Function(parameters, `return %${name}(${parameters})`);
  setFlagsFromString("--no-allow-natives-syntax");
  return call(...args);
}

/** V8 does not check that code belongs to the Wasm that it is given, so the Wasm is saved in front of it. */
export function saveMachineCode(optimisedCore: WebAssembly.Module): void {
  savedCode.write(FILE, readWasm(), new Uint8Array(callRuntime("SerializeWasmModule", optimisedCore) as ArrayBuffer));
}

/** Undefined unless it was saved for this core, by this build of Node, with these flags and this CPU's features. */
export function loadMachineCode(): WebAssembly.Module | undefined {
  const saved = savedCode.read(FILE);
  if (!saved) return undefined;
  const wasm = readWasm();
  if (!saved.subarray(0, wasm.length).equals(wasm)) return undefined;
  const code = new Uint8Array(saved.subarray(wasm.length));
  return callRuntime("DeserializeWasmModule", code.buffer, wasm) as WebAssembly.Module | undefined;
}
