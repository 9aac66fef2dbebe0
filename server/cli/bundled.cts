/** Loads program.ts as bundle.mjs has joined it, with the bytecode that V8 made of it then. */
import fs = require("node:fs");
import path = require("node:path");
import vm = require("node:vm");

const CODE = path.join(__dirname, "bundle.cjs");
const BYTECODE = path.join(__dirname, "bundle.v8");

function load(): typeof import("./program.js") & { saveBytecode(): void } {
  // V8 ignores bytecode from another version of itself, and compiles the source.
  const cachedData = fs.existsSync(BYTECODE) ? fs.readFileSync(BYTECODE) : undefined;
  const script = new vm.Script(fs.readFileSync(CODE, "utf8"), { filename: CODE, cachedData });
  const bundle = { exports: {} as typeof import("./program.js") };
  script.runInThisContext()(bundle, require, CODE, (name: string) => import(name));
  return { run: bundle.exports.run, saveBytecode: () => fs.writeFileSync(BYTECODE, script.createCachedData()) };
}

export = { CODE, BYTECODE, load };
