/** Starts web-ifc under the shared host. */

import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { compileFunction } from "node:vm";
import type * as WebIfc from "web-ifc";
import { type EmscriptenOptions, WasmReader } from "../../parsing/wasm-reader.js";

type Configure = (options?: EmscriptenOptions) => typeof WebIfc;

/**
 * `IfcAPI.Init` passes no options on to Emscripten, and the package does not export the factory. So the package's
 * script is run with this after it, which uses two of its private names. That is why its version is pinned.
 */
const EPILOGUE = `
return (options) => {
  WebIFCWasm = options && ((own) => require_web_ifc_node()({ ...own, ...options }));
  return module.exports;
};`;

const SILENT_CONSOLE = new Proxy({}, { get: () => () => {} });

let loading: Promise<Configure> | undefined;

async function load(): Promise<Configure> {
  const filename = createRequire(import.meta.url).resolve("web-ifc");
  const module = { exports: {} };
  const scope = {
    module,
    exports: module.exports,
    require: createRequire(filename),
    __filename: filename,
    __dirname: dirname(filename),
    console: SILENT_CONSOLE,
  };
  const script = compileFunction((await readFile(filename, "utf8")) + EPILOGUE, Object.keys(scope), { filename });
  return script(...Object.values(scope));
}

export const webIfc = new WasmReader("IFC", "web-ifc/web-ifc-node.wasm", async (options) => {
  loading ??= load();
  const configure = await loading;
  const { IfcAPI, LogLevel } = configure(options);
  const api = new IfcAPI();
  const starting = api.Init();
  // The options refer to this instance's heap, which must not outlive the file.
  configure();
  await starting;
  api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
  return api;
});
