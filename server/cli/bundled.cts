/** Loads program.ts as bundle.mjs has joined it, with the bytecode that V8 made of it then. */
import fs = require("node:fs");
import path = require("node:path");
import vm = require("node:vm");

const CODE = path.join(__dirname, "bundle.cjs");
const BYTECODE = path.join(__dirname, "bundle.v8");

/**
 * Tells one build of Node from another. V8 checks only its own version, which releases of Node share while they patch
 * it: 20.18 accepts the bytecode of 20.20, and then crashes.
 */
function nodeBuild(): Buffer {
  const { versions, platform, arch, config, execPath } = process;
  const size = fs.statSync(execPath, { throwIfNoEntry: false })?.size;
  return Buffer.from(JSON.stringify([versions, platform, arch, config, size]));
}

/** The file holds the build of Node that wrote it, and then the bytecode. */
function readBytecode(): Buffer | undefined {
  if (!fs.existsSync(BYTECODE)) return undefined;
  const [saved, build] = [fs.readFileSync(BYTECODE), nodeBuild()];
  return saved.subarray(0, build.length).equals(build) ? saved.subarray(build.length) : undefined;
}

function load(): typeof import("./program.js") & { usesBytecode: boolean; saveBytecode(): void } {
  const script = new vm.Script(fs.readFileSync(CODE, "utf8"), { filename: CODE, cachedData: readBytecode() });
  const bundle = { exports: {} as typeof import("./program.js") };
  script.runInThisContext()(bundle, require, CODE, (name: string) => import(name));
  return {
    run: bundle.exports.run,
    usesBytecode: script.cachedDataRejected === false,
    saveBytecode: () => fs.writeFileSync(BYTECODE, Buffer.concat([nodeBuild(), script.createCachedData()])),
  };
}

export = { CODE, BYTECODE, load };
