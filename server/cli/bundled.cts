/** Loads program.ts as bundle.mjs has joined it, with the bytecode that V8 made of it then. */
import buffer = require("node:buffer");
import fs = require("node:fs");
import path = require("node:path");
import vm = require("node:vm");
import savedCode = require("./saved-code.cjs");

const CODE = path.join(__dirname, "bundle.cjs");
const BYTECODE = path.join(__dirname, "bundle.v8");

/** Latin-1 needs no decoding, and a long string of it stays outside the heap. */
function readSource(): string {
  const bytes = fs.readFileSync(CODE);
  return bytes.toString(buffer.isAscii(bytes) ? "latin1" : "utf8");
}

function load(): typeof import("./program.js") & { usesBytecode: boolean; saveBytecode(): void } {
  const script = new vm.Script(readSource(), { filename: CODE, cachedData: savedCode.read(BYTECODE) });
  const bundle = { exports: {} as typeof import("./program.js") };
  script.runInThisContext()(bundle, require, CODE, (name: string) => import(name));
  return {
    ...bundle.exports,
    usesBytecode: script.cachedDataRejected === false,
    saveBytecode: () => savedCode.write(BYTECODE, script.createCachedData()),
  };
}

export = { CODE, BYTECODE, load };
